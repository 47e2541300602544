/** Code points as sorted half-open ranges that do not touch: `[start, end, start, end, …]`. */
export type CharSet = readonly number[]

export const CODE_POINT_COUNT = 0x110000
export const NO_CHARS: CharSet = []
export const ALL_CHARS: CharSet = [0, CODE_POINT_COUNT]

export function charRange(first: number, last = first): CharSet {
  return [first, last + 1]
}

/** A set written like the inside of a class, without escapes: `chars('a-z_')`. */
export function chars(listing: string): CharSet {
  const ranges = [...listing.matchAll(/(.)(?:-(.))?/gs)]
  return union(...ranges.map(([, first = '', last = first]) => charRange(first.charCodeAt(0), last.charCodeAt(0))))
}

export function union(...sets: CharSet[]): CharSet {
  return sets.reduce(merge, NO_CHARS)
}

export function complement(set: CharSet): CharSet {
  const bounds = set[0] === 0 ? set.slice(1) : [0, ...set]
  return bounds.at(-1) === CODE_POINT_COUNT ? bounds.slice(0, -1) : [...bounds, CODE_POINT_COUNT]
}

export function intersection(a: CharSet, b: CharSet): CharSet {
  return complement(merge(complement(a), complement(b)))
}

export function overlaps(a: CharSet, b: CharSet): boolean {
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (bound(a, i + 1) <= bound(b, j)) i += 2
    else if (bound(b, j + 1) <= bound(a, i)) j += 2
    else return true
  }
  return false
}

export function contains(set: CharSet, code: number): boolean {
  let low = 0
  let high = set.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (bound(set, middle) <= code) low = middle + 1
    else high = middle
  }
  return (low & 1) === 1
}

export function isEveryChar(set: CharSet): boolean {
  return set[0] === 0 && set[1] === CODE_POINT_COUNT
}

/** The first and last code point of each range. */
export function* rangesOf(set: CharSet): Generator<[first: number, last: number]> {
  for (let i = 0; i < set.length; i += 2) yield [bound(set, i), bound(set, i + 1) - 1]
}

function merge(a: CharSet, b: CharSet): CharSet {
  if (a.length === 0 || a === b) return b
  if (b.length === 0) return a
  const bounds: number[] = []
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const fromA = j >= b.length || (i < a.length && bound(a, i) <= bound(b, j))
    const start = fromA ? bound(a, i++) : bound(b, j++)
    const end = fromA ? bound(a, i++) : bound(b, j++)
    const last = bounds.length - 1
    if (last > 0 && start <= bound(bounds, last)) bounds[last] = Math.max(bound(bounds, last), end)
    else bounds.push(start, end)
  }
  return bounds
}

function bound(set: CharSet, index: number): number {
  return set[index] ?? CODE_POINT_COUNT
}
