/** Whatever is started returns its way to stop. Calling it twice is harmless. */
export type Stop = () => void;
