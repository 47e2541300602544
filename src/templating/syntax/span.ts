/**
 * Where the template in a text starts and ends; undefined if it has none. As in WireMock, only what lies from the
 * first `{{` to the last `}}` counts, so `~` and `\{{` have no effect on the text around it.
 */
export function templateSpan(source: string): { start: number; end: number } | undefined {
  const start = source.indexOf('{{')
  const close = start < 0 ? -1 : source.lastIndexOf('}}')
  return close > start ? { start, end: close + 2 } : undefined
}
