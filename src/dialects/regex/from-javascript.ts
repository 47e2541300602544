import { DialectError } from '../dialect-error.ts'
import { type CharSet, CODE_POINT_COUNT, charRange, complement, contains, rangesOf, union } from './char-set.ts'
import { type Token, tokenize } from './javascript-tokens.ts'
import { parseRegex } from './parse.ts'
import { charsMatching } from './unicode.ts'

const ASTRAL = charRange(0x10000, CODE_POINT_COUNT - 1)
const WITHIN_LINE = '[^\\n\\r\\u2028\\u2029]'
/** ASCII that reads the same in both dialects: a character, an escape, or a class of such. */
const PORTABLE = /^(?:[ -Z^-z|~]|\\[dDwWtnrf!-/:-@[-`{-~]|\[\^?(?:[ -%'-Z_-~]|\\[dwtnrf!-/:-@[-`{-~])+\])$/
const SURROGATE = /[\ud800-\udfff]|\\u[dD][89a-fA-F]/

/**
 * A Java pattern that matches a whole text, with DOTALL on, where `regExp.test(text)` would hold. Throws if Java has
 * no way to say it. One difference remains: without the `u` flag, RegExp counts an emoji as two characters.
 */
export function toJavaRegex({ source, flags }: RegExp): string {
  const tokens = tokenize(source, flags)
  const branches = tokens.some(({ text, depth }) => text === '|' && depth === 0)
  const isAnchor = (token: Token | undefined, sign: string): boolean =>
    !branches && !flags.includes('m') && token?.text === sign
  const fromStart = isAnchor(tokens[0], '^')
  const toEnd = isAnchor(tokens.at(-1), '$')
  const body = translate(tokens.slice(Number(fromStart), tokens.length - Number(toEnd)), flags)
  const pattern = [
    flags.includes('i') ? '(?i)' : '',
    fromStart || flags.includes('y') ? '' : '.*',
    branches ? `(?:${body})` : body,
    toEnd ? '' : '.*',
  ].join('')
  // Java refuses some look-behinds, and this is the place to say so.
  parseRegex(pattern, 's')
  return pattern
}

function translate(tokens: Token[], flags: string): string {
  const referenced = new Set(tokens.flatMap(({ kind, group }) => (kind === 'reference' ? [group] : [])))
  const closed = new Set<number | undefined>()
  return tokens
    .map(({ kind, text, group }) => {
      const isReferenced = group !== undefined && referenced.has(group)
      switch (kind) {
        case 'char':
          return translateChar(text, flags)
        case 'anchor':
          return translateAnchor(text, flags)
        // RegExp lets a reference to an unset group pass and Java does not, so an empty group records that it is set.
        case 'open':
          if (isReferenced) return `(?:(?<g${group}>`
          return group === undefined ? text : '('
        case 'close':
          closed.add(group)
          return isReferenced ? `)(?<set${group}>))` : text
        case 'reference':
          return closed.has(group) ? `(?u:\\k<g${group}>|(?!\\k<set${group}>))` : '(?:)'
        default:
          return text
      }
    })
    .join('')
}

function translateAnchor(anchor: string, flags: string): string {
  if (anchor === '^') return flags.includes('m') ? `(?<!${WITHIN_LINE})` : '^'
  if (anchor === '$') return flags.includes('m') ? `(?!${WITHIN_LINE})` : '\\z'
  const word = translateChar('\\w', flags)
  const boundary = `(?<=${word})(?!${word})|(?<!${word})(?=${word})`
  return anchor === '\\b' ? `(?:${boundary})` : `(?!${boundary})`
}

/** Whatever is not plainly the same in Java is spelled out, from what the runtime itself matches. */
function translateChar(atom: string, flags: string): string {
  if (atom === '.') return flags.includes('s') ? '.' : WITHIN_LINE
  if (atom === '\\/') return '/'
  if (/^[[\]{}]$/.test(atom)) return `\\${atom}`
  const isUnicode = /[uv]/.test(flags)
  const ignoresCase = flags.includes('i')
  // Unicode's folding joins the Kelvin sign to `k`, and the long s to `s`.
  const foldsBeyondAscii = isUnicode && ignoresCase && /^\[|[ksw]/i.test(atom)
  const hasSetSyntax = /\\[dw]-[^\]]/.test(atom) || (flags.includes('v') && atom.includes('--'))
  if (PORTABLE.test(atom) && !foldsBeyondAscii && !hasSetSyntax) return atom
  if (/^[^\0-\x9f\ud800-\udfff]$/u.test(atom) && !(ignoresCase && (isUnicode || atom.length === 1))) return atom
  if (flags.includes('v') && /\\q\{|\\p\{(?:RGI_|Basic_Emoji|Emoji_Keycap)/.test(atom)) {
    throw new DialectError(`Java's patterns have no classes of strings, such as \`${atom}\``)
  }
  if (isUnicode) return writeSet(charsMatching(atom, flags.replace(/[^iuv]/g, '')))
  if (SURROGATE.test(atom))
    throw new DialectError(`\`${atom}\` matches half a character; give the RegExp the \`u\` flag`)
  const set = charsMatching(atom, ignoresCase ? 'i' : '', 0x10000)
  return writeSet(contains(set, 0xd800) ? union(set, ASTRAL) : set)
}

function writeSet(set: CharSet): string {
  if (set.length === 0) return '[^\\s\\S]'
  const others = complement(set)
  if (others.length === 0) return '.'
  const isNegated = contains(set, CODE_POINT_COUNT - 1)
  const ranges = [...rangesOf(isNegated ? others : set)].map(([first, last]) =>
    first === last ? writeChar(first) : `${writeChar(first)}-${writeChar(last)}`,
  )
  return `[${isNegated ? '^' : ''}${ranges.join('')}]`
}

function writeChar(code: number): string {
  const char = String.fromCodePoint(code)
  return /\w/.test(char) ? char : `\\x{${code.toString(16)}}`
}
