/** A pattern, expression or document that its dialect cannot read. The message is meant for the person who wrote it. */
export class DialectError extends Error {
  override readonly name: string = 'DialectError'
}
