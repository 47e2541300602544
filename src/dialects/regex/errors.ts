import { DialectError } from '../dialect-error.ts'

/** A pattern that Java refuses, or one of the few that it takes and we cannot run. */
export class RegexSyntaxError extends DialectError {
  override readonly name = 'RegexSyntaxError'

  constructor(problem: string, source: string, index: number) {
    super(`${problem} (at character ${index + 1} of the regular expression ${excerpt(source, index)})`)
  }
}

/** A match that was given up before it could stall the server. */
export class RegexTimeoutError extends DialectError {
  override readonly name = 'RegexTimeoutError'

  constructor(source: string) {
    super(`The regular expression ${excerpt(source, 0)} needs too many steps for this text. Make it more specific.`)
  }
}

function excerpt(source: string, index: number): string {
  const start = Math.max(0, index - 60)
  const end = index + 60
  return `\`${start > 0 ? '…' : ''}${source.slice(start, end)}${end < source.length ? '…' : ''}\``
}
