/**
 * A sketch is the literal text of a URL, template or regular expression, with a mark wherever the text may vary.
 * Whatever the pattern matches fits its sketch. The index takes its keys from it, and near misses are ranked by it,
 * without running any pattern. Plain text is its own sketch.
 */
export type Sketch = string

/** Any text without a slash. */
export const GAP = '\u0000'
/** Any text at all. */
export const WIDE_GAP = '\u0001'

const GAP_CODE = GAP.charCodeAt(0)
const WIDE_GAP_CODE = WIDE_GAP.charCodeAt(0)
const SLASH_CODE = '/'.charCodeAt(0)
const GAP_TO_GAP = new RegExp(`[${GAP}${WIDE_GAP}][^/]*[${GAP}${WIDE_GAP}]`, 'g')

/** Joins literals and gaps. A segment keeps one gap at most, so that there is only one way to lay it over a path. */
export function sketchOf(pieces: readonly string[]): Sketch {
  return pieces.join('').replace(GAP_TO_GAP, (stretch) => (stretch.includes(WIDE_GAP) ? WIDE_GAP : GAP))
}

/**
 * How far a text is from fitting a sketch: 0 if it fits, 1 if they have nothing in common.
 * It follows both from either end until they part. That sees one slip exactly, at a fraction of an edit distance's cost.
 */
export function misfit(sketch: Sketch, text: string): number {
  if (sketch === text) return 0
  let start = 0
  let textStart = 0
  for (; start < sketch.length; start++) {
    const code = sketch.charCodeAt(start)
    if (code === GAP_CODE) {
      const restOfSegment = segmentEnd(sketch, start) - start - 1
      textStart = Math.max(textStart, segmentEnd(text, textStart) - restOfSegment)
    } else if (code !== WIDE_GAP_CODE && textStart < text.length && code === text.charCodeAt(textStart)) textStart++
    else break
  }

  let end = sketch.length
  let textEnd = text.length
  for (; end > start; end--) {
    const code = sketch.charCodeAt(end - 1)
    if (code === GAP_CODE) {
      const restOfSegment = end - 1 - segmentStart(sketch, end)
      textEnd = Math.max(textStart, Math.min(textEnd, segmentStart(text, textEnd) + restOfSegment))
    } else if (code !== WIDE_GAP_CODE && textEnd > textStart && code === text.charCodeAt(textEnd - 1)) textEnd--
    else break
  }

  const left = end - start
  const opensWide = left > 0 && sketch.charCodeAt(start) === WIDE_GAP_CODE
  const closesWide = left > 0 && sketch.charCodeAt(end - 1) === WIDE_GAP_CODE
  if (opensWide && closesWide) return 0
  const unfitted = opensWide || closesWide ? left - 1 : Math.max(left, textEnd - textStart)
  return unfitted === 0 ? 0 : unfitted / (unfitted + sketch.length - left)
}

// Loops, because for the few characters of a segment they are several times quicker than a call of `lastIndexOf`.

export function segmentEnd(text: string, from: number): number {
  let end = from
  while (end < text.length && text.charCodeAt(end) !== SLASH_CODE) end++
  return Math.min(end, text.length)
}

function segmentStart(text: string, end: number): number {
  let start = end
  while (start > 0 && text.charCodeAt(start - 1) !== SLASH_CODE) start--
  return start
}
