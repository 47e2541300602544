import { printValue } from '../values.ts'
import { Cursor } from './cursor.ts'
import { readArguments, readBlockParameters, readCall, readExpression, readPath } from './expressions.ts'
import { templateSpan } from './span.ts'
import type { Block, Call, InlinePartial, PartialUse, Program, Statement } from './tree.ts'

const ELSE = /\s*else(?![\w$@:./-])|\^(?=\s*~?\}\})/y
const NEW_DELIMITERS = /\s*([^\s=]+)\s+([^\s=]+)\s*=/y

/** Parses Handlebars.java's grammar, which differs from that of Handlebars.js. Throws a TemplateError. */
export function parseTemplate(source: string): Program {
  const span = templateSpan(source)
  if (!span) return [source]
  const program = new Parser(new Cursor(source.slice(0, span.end), span.start)).readTemplate()
  return [source.slice(0, span.start), ...program, source.slice(span.end)].filter((statement) => statement !== '')
}

/** A run of statements, and what ended it: the cursor is then inside that `{{else` or `{{/` tag, which starts `at`. */
interface Section {
  program: Program
  endedBy: 'else' | 'close' | 'end'
  at: number
}

class Parser {
  #open = '{{'
  #close = '}}'

  constructor(private readonly cursor: Cursor) {}

  readTemplate(): Program {
    const { program, endedBy, at } = this.#readSection()
    if (endedBy === 'end') return program
    return this.cursor.fail(endedBy === 'else' ? '`else` stands outside any block' : 'this tag closes no block', at)
  }

  #readSection(): Section {
    const { cursor } = this
    const program: Statement[] = []
    for (;;) {
      const text = this.#readText()
      const at = cursor.at
      const atTag = cursor.take(this.#open)
      program.push(atTag && cursor.take('~') ? text.trimEnd() : text)
      if (!atTag) return { program, endedBy: 'end', at }
      if (cursor.take('/')) return { program, endedBy: 'close', at }
      if (cursor.match(ELSE)) return { program, endedBy: 'else', at }
      program.push(this.#readTag(at))
    }
  }

  /** Reads up to the next tag. */
  #readText(): string {
    const { cursor } = this
    const { source } = cursor
    let text = ''
    for (;;) {
      let tagAt = source.indexOf(this.#open, cursor.at)
      if (tagAt < 0) tagAt = source.length
      // In `{{{#each`, the first brace opens a JSON object.
      else if (source.startsWith(`${this.#open}{#`, tagAt)) tagAt++
      const escaped = tagAt > cursor.at && tagAt < source.length && source[tagAt - 1] === '\\'
      text += source.slice(cursor.at, escaped ? tagAt - 1 : tagAt)
      cursor.at = tagAt
      if (!escaped) return text
      cursor.take(this.#open)
      text += this.#open
    }
  }

  #readTag(at: number): Statement {
    const { cursor } = this
    if (cursor.take('!')) return this.#skipComment(at)
    if (cursor.take('=')) return this.#changeDelimiters()
    if (cursor.take('#*')) return this.#readInlinePartial(at)
    if (cursor.take('#>')) return this.#readPartial(at, true)
    if (cursor.take('>')) return this.#readPartial(at, false)
    if (cursor.take('#')) return this.#readBlock(at)
    if (cursor.take('^')) return invert(this.#readBlock(at))
    if (cursor.take('{{')) return this.#readRawBlock(at)
    // Nothing is ever escaped, so `{{{x}}}` and `{{&x}}` are `{{x}}`.
    const triple = cursor.take('{')
    if (!triple) cursor.take('&')
    const call = readCall(cursor, at)
    this.#endTag(triple ? '}' : '')
    return call
  }

  #endTag(extraBraces = ''): void {
    const { cursor } = this
    cursor.skipSpace()
    if (cursor.take(`${extraBraces}~${this.#close}`)) cursor.skipSpace()
    else if (!cursor.take(extraBraces + this.#close)) cursor.expected(`\`${extraBraces}${this.#close}\``)
  }

  #skipComment(at: number): '' {
    const { cursor } = this
    const dashes = cursor.source.startsWith('--', cursor.at) ? '--' : ''
    for (let end = cursor.at - 1; ; ) {
      end = cursor.source.indexOf(this.#close, end + 1)
      if (end < 0) cursor.fail(`this comment has no closing \`${dashes}${this.#close}\``, at)
      if (cursor.source[end - 1] === '~' && cursor.source.endsWith(dashes, end - 1)) cursor.at = end - 1
      else if (cursor.source.endsWith(dashes, end)) cursor.at = end
      else continue
      this.#endTag()
      return ''
    }
  }

  #changeDelimiters(): '' {
    const [, open, close] = this.cursor.match(NEW_DELIMITERS) ?? this.cursor.expected('two delimiters, as in `<% %>=`')
    this.#endTag()
    this.#open = open as string
    this.#close = close as string
    return ''
  }

  /** A block that continues an `else` chain is closed by the tag of the block that began the chain. */
  #readBlock(at: number, chainStart?: Call): Block {
    const { cursor } = this
    const call = readCall(cursor, at)
    const parameters = readBlockParameters(cursor)
    const opening = chainStart ?? call
    this.#endTag()
    return cursor.nested(() => {
      let section = this.#readSection()
      const block = { kind: 'block', call, parameters, content: section.program } as const
      let otherwise: Program = []
      while (section.endedBy === 'else') {
        if (!this.#atTagEnd()) return { ...block, otherwise: [this.#readBlock(section.at, opening)] }
        this.#endTag()
        section = this.#readSection()
        otherwise = section.program
      }
      this.#readClosingTag(section, opening.path.text, opening.at)
      return { ...block, otherwise }
    })
  }

  #atTagEnd(): boolean {
    const { cursor } = this
    cursor.skipSpace()
    return cursor.source.startsWith(this.#close, cursor.at) || cursor.source[cursor.at] === '~'
  }

  #readClosingTag(section: Section, name: string, openedAt: number): void {
    const { cursor } = this
    if (section.endedBy === 'end') cursor.fail(`this block is never closed: add \`{{/${name}}}\``, openedAt)
    cursor.skipSpace()
    const closed = section.endedBy === 'else' ? 'else' : `/${this.#readName()}`
    if (closed !== `/${name}`) cursor.fail(`expected \`{{/${name}}}\`, but found \`{{${closed}}}\``, section.at)
    this.#endTag()
  }

  #readContent(name: string, openedAt: number): Program {
    const section = this.cursor.nested(() => this.#readSection())
    this.#readClosingTag(section, name, openedAt)
    return section.program
  }

  /** A partial's name is its text, quoted or not. */
  #readName(): string {
    const { cursor } = this
    cursor.skipSpace()
    if (!/['"]/.test(cursor.source.charAt(cursor.at))) return readPath(cursor).text
    const name = readExpression(cursor)
    return name.kind === 'literal' ? printValue(name.value) : ''
  }

  #readRawBlock(at: number): Block {
    const { cursor } = this
    const call = readCall(cursor, at)
    this.#endTag('}}')
    const closing = `{{{{/${call.path.text}}}}}`
    const end = cursor.source.indexOf(closing, cursor.at)
    if (end < 0) cursor.fail(`this raw block is never closed: add \`${closing}\``, at)
    const content = [cursor.source.slice(cursor.at, end)]
    cursor.at = end + closing.length
    return { kind: 'block', call, parameters: [], content, otherwise: [] }
  }

  #readInlinePartial(at: number): InlinePartial {
    if (this.#readName() !== 'inline') this.cursor.fail('the only decorator is `{{#*inline "name"}}`', at)
    const name = this.#readName()
    this.#endTag()
    return { kind: 'inline', name, content: this.#readContent('inline', at) }
  }

  #readPartial(at: number, hasContent: boolean): PartialUse {
    const { cursor } = this
    cursor.skipSpace()
    const computed = cursor.source[cursor.at] === '(' ? (readExpression(cursor) as Call) : undefined
    const written = computed?.path.text ?? this.#readName()
    const name = computed ?? { kind: 'literal', value: written.replace(/^\[(.*)\]$/s, '$1') }
    const use = { kind: 'partial', name, at, ...readArguments(cursor) } as const
    this.#endTag()
    return hasContent ? { ...use, content: this.#readContent(written, at) } : use
  }
}

function invert(block: Block): Block {
  return { ...block, content: block.otherwise, otherwise: block.content }
}
