/** The `charset` parameter of a content type. */
export function charsetOf(contentType: string | undefined): string | undefined {
  return contentType && /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1]
}

/** Decodes as Java does. An unknown charset is read as UTF-8. */
export function decodeText(bytes: Buffer, charset = 'utf-8'): string {
  return bytes.toString(/^(iso[-_]?8859[-_]?1|latin1)$/i.test(charset) ? 'latin1' : 'utf8')
}
