/** Where one entry's JSON starts and ends in the file, in bytes. */
export interface Span {
  start: number
  end: number
}

const [QUOTE, BACKSLASH, OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = Buffer.from('"\\{}[]')
const PATH = ['log', 'entries']
const ENTRIES_DEPTH = PATH.length + 1

/**
 * Finds the items of `log.entries` without parsing them, because an export can be longer than a string may be.
 * Undefined if there is no such list, or the JSON does not come to its end.
 */
export function findEntrySpans(json: Buffer): Span[] | undefined {
  let spans: Span[] | undefined
  /** The last string seen at each of the outer depths, which before a list or an object is its key. */
  const keys: string[] = []
  let depth = 0
  let start = 0
  for (let at = 0; at < json.length; at++) {
    const byte = json[at]
    if (byte === QUOTE) {
      const end = endOfString(json, at)
      if (depth < ENTRIES_DEPTH) keys[depth - 1] = json.toString('latin1', at + 1, Math.min(end, at + 16))
      at = end
    } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
      depth++
      if (depth === ENTRIES_DEPTH && byte === OPEN_LIST && isInEntries(keys)) spans = []
      if (depth === ENTRIES_DEPTH + 1) start = at
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
      depth--
      if (depth === ENTRIES_DEPTH && isInEntries(keys)) spans?.push({ start, end: at + 1 })
      if (depth <= 0) return spans
    }
  }
  return undefined
}

function isInEntries(keys: string[]): boolean {
  return PATH.every((key, depth) => keys[depth] === key)
}

/** The place of the closing quote, or the end of the file. */
function endOfString(json: Buffer, opening: number): number {
  for (let at = json.indexOf(QUOTE as number, opening + 1); at >= 0; at = json.indexOf(QUOTE as number, at + 1)) {
    let backslashes = 0
    while (json[at - 1 - backslashes] === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return at
  }
  return json.length
}
