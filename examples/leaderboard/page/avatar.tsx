export function Avatar({ name }: { name: string }) {
  const hue = (name.charCodeAt(0) * 67) % 360;
  return (
    <span aria-hidden className="avatar" style={{ background: `oklch(0.8 0.11 ${hue})` }}>
      {name[0]}
    </span>
  );
}
