import { parseJson } from '../../dialects/json/parse.ts'
import { printIndentedJson, printJson } from '../../dialects/json/print.ts'
import { entriesOf, type JsonObject, type JsonValue } from '../../dialects/json/value.ts'
import { isWrittenAlike, listsLineUp, objectsLineUp } from './file-format.ts'
import { type Entry, outlineJson, type Span } from './json-outline.ts'

/** Changes a JSON text where its value changes and nowhere else, so that comments and layout stay. */
export class JsonEditor {
  readonly #root: Span
  readonly #splices: { start: number; end: number; text: string }[] = []
  readonly #newline: string
  readonly #indentStep: string

  constructor(private readonly text: string) {
    this.#root = outlineJson(text).root
    this.#newline = text.includes('\r\n') ? '\r\n' : '\n'
    this.#indentStep = /^[ \t]+(?=["'])/m.exec(text)?.[0] ?? '  '
  }

  /** The text with `after` as its value in place of `before`. */
  revised(before: JsonValue, after: JsonValue): string {
    this.#revise(this.#root, before, after, this.#spansLines(this.#root))
    return this.#spliced()
  }

  /** The text without some items of the list that a top-level member holds. */
  withoutItems(key: string, indexes: ReadonlySet<number>): string {
    const { entries } = (this.#root.entries.findLast((entry) => keyOf(entry) === key) as Entry).value
    const kept = entries.filter((_, index) => !indexes.has(index))
    this.#keepOnly(kept, entries)
    if (entries.at(-1)?.comma === undefined) this.#removeComma(kept.at(-1))
    return this.#spliced()
  }

  /** @param roomy Whether what holds the value spans several lines, so that the value may too. */
  #revise(span: Span, before: JsonValue, after: JsonValue, roomy: boolean): void {
    if (isWrittenAlike(before, after)) return
    if (listsLineUp(before, after)) {
      const itemsAreRoomy = this.#spansLines(span)
      for (const [index, { value }] of span.entries.entries()) {
        this.#revise(value, (before as JsonValue[])[index] ?? null, after[index] ?? null, itemsAreRoomy)
      }
    } else if (objectsLineUp(before, after)) {
      this.#reviseMembers(span, before as JsonObject, after)
    } else {
      this.#splice(span.start, span.end, this.#print(after, roomy ? this.#indentAt(span.start) : undefined))
    }
  }

  #reviseMembers(span: Span, before: JsonObject, after: JsonObject): void {
    const roomy = this.#spansLines(span)
    const kept = span.entries.filter((entry) => Object.hasOwn(after, keyOf(entry)))
    this.#keepOnly(kept, span.entries)
    // Of a repeated key, the last one holds the value.
    for (const [key, { value }] of new Map(kept.map((entry) => [keyOf(entry), entry]))) {
      this.#revise(value, before[key] ?? null, after[key] ?? null, roomy)
    }
    const last = kept.at(-1) as Entry
    const added = entriesOf(after).filter(([key]) => !Object.hasOwn(before, key))
    if (added.length > 0) this.#append(added, last, span)
    else if (span.entries.at(-1)?.comma === undefined) this.#removeComma(last)
  }

  /** New members go just before the closing brace, so that a comment at the end of a line stays with its member. */
  #append(members: [string, JsonValue][], last: Entry, object: Span): void {
    const indent = this.#spansLines(object) ? this.#indentAt(last.start) : undefined
    const gap = indent === undefined ? ' ' : this.#newline + indent
    const lines = members.map(([key, value]) => `${gap}${JSON.stringify(key)}: ${this.#print(value, indent)}`)
    if (last.comma === undefined) this.#splice(last.value.end, last.value.end, ',')
    const end = this.#skipSpaceBack(object.end - 1)
    this.#splice(end, end, lines.join(','))
  }

  #keepOnly(kept: Entry[], entries: Entry[]): void {
    const keep = new Set(kept)
    for (const entry of entries.filter((entry) => !keep.has(entry))) {
      // Its line goes with it, unless what follows would then join the line before, which may end in a comment.
      const end = entry.comma === undefined ? entry.value.end : entry.comma + 1
      const endsLine = /^[ \t]*[\r\n]/.test(this.text.slice(end, end + 80))
      this.#splice(endsLine ? this.#skipSpaceBack(entry.start) : entry.start, end, '')
    }
  }

  #removeComma(entry: Entry | undefined): void {
    if (entry?.comma !== undefined) this.#splice(entry.comma, entry.comma + 1, '')
  }

  /** On one line if there is no indent. */
  #print(value: JsonValue, indent: string | undefined): string {
    if (indent === undefined) return printJson(value)
    const reindent = (_: string, spaces: string): string =>
      this.#newline + indent + this.#indentStep.repeat(spaces.length / 2)
    return printIndentedJson(value).replace(/\n( *)/g, reindent)
  }

  #spansLines({ start, end }: Span): boolean {
    return /[\r\n]/.test(this.text.slice(start, end))
  }

  #indentAt(offset: number): string {
    const line = this.text.slice(this.text.lastIndexOf('\n', offset) + 1, offset)
    return /^[ \t]*/.exec(line)?.[0] ?? ''
  }

  #skipSpaceBack(offset: number): number {
    let at = offset
    while (/\s/.test(this.text.charAt(at - 1))) at--
    return at
  }

  #splice(start: number, end: number, text: string): void {
    this.#splices.push({ start, end, text })
  }

  #spliced(): string {
    let result = ''
    let copied = 0
    for (const { start, end, text } of this.#splices.splice(0).sort((a, b) => a.start - b.start || a.end - b.end)) {
      result += this.text.slice(copied, start) + text
      copied = end
    }
    return result + this.text.slice(copied)
  }
}

function keyOf({ key }: Entry): string {
  return parseJson(key as string) as string
}
