/** A pattern, expression or document that its dialect cannot read. The message is meant for the person who wrote it. */
export class DialectError extends Error {
  override readonly name: string = 'DialectError'
}

/** What `parse` makes of a text, or else its complaint. */
export function attempt<T>(parse: (text: string) => T, text: string): T | DialectError {
  try {
    return parse(text)
  } catch (error) {
    if (error instanceof DialectError) return error
    throw error
  }
}
