/** Orders texts by their UTF-16 units, as Java does, whatever the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b)
}
