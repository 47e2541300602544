import { positionAt } from '../../dialects/json/syntax-error.ts'
import { TemplateError } from '../template-error.ts'

/** How deep blocks, `else` chains and parentheses may nest. */
const MAX_NESTING = 300

const SPACE = /\s*/y

/** A place in a template's source, which moves forward as the parser reads. */
export class Cursor {
  #depth = 0

  constructor(
    readonly source: string,
    public at: number,
  ) {}

  /** Moves past `text` if it comes next. */
  take(text: string): boolean {
    if (!this.source.startsWith(text, this.at)) return false
    this.at += text.length
    return true
  }

  /** Moves past what a sticky pattern matches here, and returns the match. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at
    const match = pattern.exec(this.source) ?? undefined
    if (match) this.at = pattern.lastIndex
    return match
  }

  skipSpace(): void {
    this.match(SPACE)
  }

  nested<T>(read: () => T): T {
    if (++this.#depth > MAX_NESTING) this.fail(`this nests deeper than the limit of ${MAX_NESTING} levels`)
    const result = read()
    this.#depth--
    return result
  }

  expected(what: string): never {
    const next = /^\s*(\S{1,20})/.exec(this.source.slice(this.at))?.[1]
    this.fail(`expected ${what}, but found ${next ? `\`${next}\`` : 'the end of the template'}`)
  }

  fail(reason: string, at = this.at): never {
    throw new TemplateError(reason, positionAt(this.source, at))
  }
}
