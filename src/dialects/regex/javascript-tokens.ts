import { DialectError } from '../dialect-error.ts'

export interface Token {
  /** A `char` matches one character: a literal, an escape, a class or the dot. */
  kind: 'char' | 'anchor' | 'open' | 'close' | 'reference' | 'operator'
  text: string
  depth: number
  /** The number of the group that it opens, closes or refers to. */
  group?: number
}

const OPEN = /\((?:\?(?:[:=!]|<[=!]|<[^>]+>))?/y
const SYNTAX = /(?<anchor>[$^]|\\[bB])|(?<close>\))|(?<operator>\||(?:[*+?]|\{\d+(?:,\d*)?\})\??)/y
const REFERENCE = /\\(?:([1-9]\d*)|k<([^>]+)>)/y
const CLASS = /\[(?:[^\\\]]|\\.)*\]/sy
const PAIR_ESCAPE = /\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}/y
const UNICODE_ESCAPE = /\\[pPu]\{[^}]*\}/y
const CHAR = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|c[a-zA-Z]|[0-3][0-7]{0,2}|[4-7][0-7]?|[^c])|./suy

/** Splits the source of a valid RegExp, including the lax forms that it allows without the `u` flag. */
export function tokenize(source: string, flags: string): Token[] {
  // One more alternative makes any pattern match, which reveals its groups.
  const groups = new RegExp(`${source}|`, flags.replace(/[^uv]/g, '')).exec('')
  const groupsByName = new Map<string, number>()
  const open: (number | undefined)[] = []
  const tokens: Token[] = []
  let groupCount = 0
  let index = 0
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = index
    return pattern.exec(source)
  }
  const add = (kind: Token['kind'], written: string, group?: number, text = written): void => {
    tokens.push({ kind, text, depth: open.length, group })
    index += written.length
  }

  while (index < source.length) {
    const opening = match(OPEN)?.[0]
    const { anchor, close, operator } = match(SYNTAX)?.groups ?? {}
    const [reference = '', number, name] = match(REFERENCE) ?? []
    if (opening) {
      if (source[index + opening.length] === '?')
        throw new DialectError('Flags on a group of a RegExp are not supported')
      const group = opening === '(' || opening.endsWith('>') ? ++groupCount : undefined
      if (group) groupsByName.set(opening.slice('(?<'.length, -1), group)
      add('open', opening, group)
      open.push(group)
    } else if (close) add('close', close, open.pop())
    else if (anchor) add('anchor', anchor)
    else if (operator) add('operator', operator)
    else if (number && Number(number) < (groups?.length ?? 0)) add('reference', reference, Number(number))
    else if (name && groups?.groups) add('reference', reference, groupsByName.get(name) ?? 0)
    else if (source[index] === '[' && flags.includes('v')) add('char', nestedClassAt(source, index))
    else {
      const pair = match(PAIR_ESCAPE)?.[0]
      const [char = ''] = match(CLASS) ?? (/[uv]/.test(flags) ? match(UNICODE_ESCAPE) : null) ?? match(CHAR) ?? []
      if (pair) add('char', pair, undefined, JSON.parse(`"${pair}"`))
      // Before a `c` that starts no control escape, a backslash stands for itself.
      else add('char', char, undefined, char === '\\' ? '\\\\' : char)
    }
  }
  return tokens
}

function nestedClassAt(source: string, start: number): string {
  let depth = 0
  let end = start
  do {
    if (source[end] === '[') depth++
    if (source[end] === ']') depth--
    end += source[end] === '\\' ? 2 : 1
  } while (depth > 0)
  return source.slice(start, end)
}
