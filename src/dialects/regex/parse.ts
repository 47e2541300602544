import { anchorFor, dotSet } from './anchors.ts'
import { charRange, contains, union } from './char-set.ts'
import { withOtherCases } from './letter-case.ts'
import { VERTICAL_SPACE } from './named-classes.ts'
import { parseCharEscape, parseClass } from './parse-chars.ts'
import { Scanner } from './scanner.ts'
import { childrenOf, lengthOf, type RegexNode, sequenceOf, singleCharOf, varies } from './tree.ts'

const MAX_COUNT = 2 ** 31 - 1
const SURROGATES = charRange(0xd800, 0xdfff)
const NOTHING: RegexNode = sequenceOf([])
const LINE_BREAK: RegexNode = {
  kind: 'choice',
  items: [
    { kind: 'text', text: '\r\n' },
    { kind: 'set', set: VERTICAL_SPACE },
  ],
}
/** Characters that mean themselves, short of one that a quantifier may apply to. */
const PLAIN_TEXT = /[^\\^$.|?*+()[{\ud800-\udfff]+(?![?*+{]|\\Q)/y

export interface ParsedRegex {
  tree: RegexNode
  groupCount: number
}

/** Parses the syntax of java.util.regex. `flags` are the letters of the inline flags to start with. */
export function parseRegex(source: string, flags: string): ParsedRegex {
  return new Parser(new Scanner(source, flags)).parse()
}

class Parser {
  readonly #scanner: Scanner
  readonly #groupsByName = new Map<string, number>()
  #groupCount = 0

  constructor(scanner: Scanner) {
    this.#scanner = scanner
  }

  parse(): ParsedRegex {
    const tree = this.#choice()
    if (!this.#scanner.done) this.#scanner.fail('This `)` closes nothing; write `\\)` for the character itself')
    return { tree, groupCount: this.#groupCount }
  }

  #choice(): RegexNode {
    const first = this.#sequence()
    const items = [first]
    while (this.#scanner.accept('|')) items.push(this.#sequence())
    if (items.length === 1) return first
    // As one class, the popular `(.|\n)*` has nothing to backtrack over.
    const sets = items.map(singleCharOf)
    if (!sets.every((set) => set !== undefined)) return { kind: 'choice', items }
    return { kind: 'set', set: sets.reduce((all, set) => union(all, set)) }
  }

  #sequence(): RegexNode {
    const scanner = this.#scanner
    const items: RegexNode[] = []
    while (!scanner.done && scanner.peek() !== '|' && scanner.peek() !== ')') {
      const text = this.#plainText()
      const atom = text ? undefined : this.#atom()
      if (text) items.push({ kind: 'text', text })
      if (atom) items.push(this.#quantified(atom))
    }
    return sequenceOf(items)
  }

  /** Most of a typical pattern is plain text, which is much quicker to take in one piece. */
  #plainText(): string | undefined {
    const scanner = this.#scanner
    if (scanner.peek() === '' || scanner.folding || scanner.flags.includes('x')) return undefined
    const start = scanner.index
    PLAIN_TEXT.lastIndex = start
    if (!PLAIN_TEXT.test(scanner.source)) return undefined
    scanner.index = PLAIN_TEXT.lastIndex
    return scanner.source.slice(start, scanner.index)
  }

  /** Gives nothing for a group that only sets flags. */
  #atom(): RegexNode | undefined {
    const scanner = this.#scanner
    const sign = scanner.peek()
    // Java lets a count such as `{2}` repeat nothing.
    if (sign === '{') return NOTHING
    const code = scanner.take()
    switch (sign) {
      case '(':
        return scanner.nested(() => this.#group())
      case '[':
        return { kind: 'set', set: parseClass(scanner) }
      case '.':
        return { kind: 'set', set: dotSet(scanner.flags) }
      case '^':
      case '$':
        return anchorFor(sign, scanner.flags)
      case '\\':
        return this.#escape()
      case '*':
      case '+':
      case '?':
        return scanner.fail(
          `This \`${sign}\` has nothing to repeat; write \`\\${sign}\` for the character itself`,
          scanner.index - 1,
        )
      default:
        return this.#literal(code)
    }
  }

  #literal(code: number): RegexNode {
    const { folding } = this.#scanner
    const set = folding ? withOtherCases(charRange(code), folding) : charRange(code)
    const isAlone = set.length === 2 && set[0] === code && set[1] === code + 1
    // As text, a lone surrogate would match half of a pair.
    if (isAlone && !contains(SURROGATES, code)) return { kind: 'text', text: String.fromCodePoint(code) }
    return { kind: 'set', set }
  }

  #quantified(atom: RegexNode): RegexNode {
    const scanner = this.#scanner
    const count = parseCount(scanner)
    if (!count) return atom
    const lazy = scanner.accept('?')
    const possessive = !lazy && scanner.accept('+')
    const isFinalEachTime = atom === LINE_BREAK || (possessive && !singleCharOf(atom))
    const body: RegexNode = isFinalEachTime ? { kind: 'atomic', body: atom } : atom
    const [min, max] = count
    // Java leaves a group unset if a loop may skip it and it can take nothing but the empty text, as in `()*`.
    const isSkipped = min === 0 && max > 1 && body.kind === 'group' && !varies(body) && lengthOf(body).max === 0
    const repeat: RegexNode = { kind: 'repeat', body, min, max: isSkipped ? 0 : max, lazy }
    return possessive ? { kind: 'atomic', body: repeat } : repeat
  }

  #group(): RegexNode | undefined {
    const scanner = this.#scanner
    const start = scanner.index - 1
    const outerFlags = scanner.flags
    const body = (): RegexNode => {
      const node = this.#choice()
      if (!scanner.accept(')')) scanner.fail('This `(` is never closed; write `\\(` for the character itself', start)
      scanner.flags = outerFlags
      return node
    }
    if (!scanner.accept('?')) return { kind: 'group', index: ++this.#groupCount, body: body() }
    if (scanner.accept('>')) return { kind: 'atomic', body: body() }
    const behind = scanner.accept('<')
    const negated = scanner.accept('!')
    if (negated || scanner.accept('=')) {
      const look: RegexNode = { kind: 'look', behind, negated, body: body() }
      if (behind && !hasObviousLength(look.body)) scanner.fail('This look-behind has no clear maximum length', start)
      return look
    }
    if (behind) {
      const name = parseGroupName(scanner)
      if (this.#groupsByName.has(name)) scanner.fail(`Another group is already named \`${name}\``, start)
      this.#groupsByName.set(name, ++this.#groupCount)
      return { kind: 'group', index: this.#groupCount, body: body() }
    }
    parseFlags(scanner)
    if (scanner.accept(')')) return undefined
    if (scanner.accept(':')) return body()
    return scanner.fail('Java has no such flag or kind of group; a named group is `(?<name>…)`')
  }

  #escape(): RegexNode {
    const scanner = this.#scanner
    const start = scanner.index - 1
    const letter = scanner.source.charAt(scanner.index++)
    if (letter === 'X' || (letter === 'b' && scanner.source.startsWith('{g}', scanner.index))) {
      scanner.fail('Grapheme clusters (`\\X` and `\\b{g}`) are not supported', start)
    }
    if (letter === 'R') return LINE_BREAK
    if (letter === 'G') return { kind: 'previous-match-end' }
    if (letter === 'k') return { kind: 'reference', index: this.#namedGroup(start), folding: scanner.folding }
    if (/[1-9]/.test(letter)) return { kind: 'reference', index: this.#numberedGroup(letter), folding: scanner.folding }
    const anchor = /[a-z]/i.test(letter) && anchorFor(letter, scanner.flags)
    if (anchor) return anchor
    scanner.index--
    const escaped = parseCharEscape(scanner)
    return typeof escaped === 'number' ? this.#literal(escaped) : { kind: 'set', set: escaped }
  }

  #namedGroup(start: number): number {
    const scanner = this.#scanner
    if (!scanner.accept('<')) scanner.fail('`\\k` needs the name of a group, as in `\\k<name>`', start)
    const name = parseGroupName(scanner)
    return this.#groupsByName.get(name) ?? scanner.fail(`No earlier group is named \`${name}\``, start)
  }

  /** Further digits count only while there is a group of that number. */
  #numberedGroup(firstDigit: string): number {
    const scanner = this.#scanner
    let digits = firstDigit
    while (/\d/.test(scanner.peek()) && Number(digits + scanner.peek()) <= this.#groupCount) {
      digits += scanner.takeWhile(/\d/, 1)
    }
    return Number(digits)
  }
}

function parseCount(scanner: Scanner): [min: number, max: number] | undefined {
  if (scanner.accept('*')) return [0, Infinity]
  if (scanner.accept('+')) return [1, Infinity]
  if (scanner.accept('?')) return [0, 1]
  if (!scanner.accept('{')) return undefined
  const start = scanner.index - 1
  const min = /\d/.test(scanner.source.charAt(scanner.index)) ? scanner.takeWhile(/\d/) : ''
  const max = scanner.accept(',') ? scanner.takeWhile(/\d/) : min
  if (!min || !scanner.accept('}')) {
    scanner.fail('This `{` does not start a count such as `{2,5}`; write `\\{` for the character itself', start)
  }
  if (Number(max || min) > MAX_COUNT) scanner.fail('This count is too large', start)
  if (max && Number(max) < Number(min)) scanner.fail('This count has its maximum below its minimum', start)
  return [Number(min), max ? Number(max) : Infinity]
}

function parseGroupName(scanner: Scanner): string {
  const name = scanner.takeWhile(/[a-zA-Z0-9]/)
  if (/^\D/.test(name) && scanner.accept('>')) return name
  return scanner.fail('A group name is a letter, then letters or digits, then `>`')
}

function parseFlags(scanner: Scanner): void {
  const letters = (): string => scanner.takeWhile(/[idmsuxUc]/).replace('U', 'Uu')
  const flags = new Set(scanner.flags + letters())
  if (scanner.accept('-')) for (const letter of letters()) flags.delete(letter)
  scanner.flags = [...flags].join('')
}

/** Java can measure a look-behind unless it has a back-reference or endlessly repeats something of varying length. */
function hasObviousLength(node: RegexNode): boolean {
  if (node.kind === 'look') return true
  if (node.kind === 'reference') return false
  if (node.kind === 'repeat' && node.max === Infinity && varies(node.body)) return false
  return childrenOf(node).every(hasObviousLength)
}
