import { DialectError } from '../dialect-error.ts'

/** A place in a text. Both numbers start at 1. */
export interface Position {
  line: number
  column: number
}

export class JsonSyntaxError extends DialectError {
  override readonly name: string = 'JsonSyntaxError'
  readonly line: number
  readonly column: number

  /** `reason` is the message without the place, for callers that show the place in their own way. */
  constructor(
    readonly reason: string,
    { line, column }: Position,
    options?: ErrorOptions,
  ) {
    super(`${reason} (line ${line}, column ${column})`, options)
    this.line = line
    this.column = column
  }
}

export function positionAt(text: string, offset: number): Position {
  let line = 1
  let lineStart = 0
  for (let at = 0; at < offset; at++) {
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) {
      line++
      lineStart = at + 1
    }
  }
  return { line, column: offset - lineStart + 1 }
}
