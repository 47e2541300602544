/** Where a value lies in a text. */
export interface Span {
  start: number
  end: number
  /** The members or items, in order. */
  entries: Entry[]
}

export interface Entry {
  /** Where the key starts, or else the item. */
  start: number
  /** A member's key, with its quotes and escapes. */
  key?: string
  value: Span
  /** Where the comma after it is. */
  comma?: number
}

const TOKEN = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\/|"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|[\w.+-]+|\S/g

/** The layout of a text that is known to parse as a JSON file, and where any text after its value starts. */
export function outlineJson(text: string): { root: Span; rest: number | undefined } {
  const tokens = text.matchAll(TOKEN)
  let token: string | undefined
  let at = 0

  function advance(): void {
    do {
      const match: RegExpExecArray | undefined = tokens.next().value
      token = match?.[0]
      at = match?.index ?? text.length
    } while (token?.startsWith('//') || token?.startsWith('/*'))
  }

  function readEntry(isMember: boolean): Entry {
    const [start, key] = [at, isMember ? token : undefined]
    if (isMember) {
      advance()
      advance()
    }
    const entry: Entry = { start, key, value: readValue() }
    if (token === ',') {
      entry.comma = at
      advance()
    }
    return entry
  }

  function readValue(): Span {
    const [start, opening] = [at, token]
    const entries: Entry[] = []
    if (opening === '{' || opening === '[') {
      advance()
      while (token !== '}' && token !== ']') entries.push(readEntry(opening === '{'))
    }
    const end = at + (token as string).length
    advance()
    return { start, end, entries }
  }

  advance()
  const root = readValue()
  return { root, rest: token === undefined ? undefined : at }
}
