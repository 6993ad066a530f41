/** Hides passwords in addresses, and tokens, in text of any origin. */
export function hideSecrets(text: string): string {
  return text
    .replace(/(:\/\/[^\s:/@]*):\S+@/g, '$1:***@')
    .replace(/\b(password=)[^\s&]+/gi, '$1***')
    .replace(/\beyJ[\w-]+\.[\w-]+\.[\w-]*/g, '***');
}
