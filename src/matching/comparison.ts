/** A place in a JSON or XML document where the two sides differ. A side that has nothing there is left out. */
export interface Difference {
  path: string
  expected?: string
  actual?: string
}

/** One thing that a pattern asks for, beside what the request had. Long texts are cut short. */
export interface ComparedPart {
  label: string
  expected: string
  actual: string
  matches: boolean
  differences?: Difference[]
  /** The likely slip, and how to mend it. */
  hint?: string
}

/** How a request measures up to a pattern, as plain JSON data. */
export interface Comparison {
  /** From 0, a match, towards 1. */
  distance: number
  parts: ComparedPart[]
}

/**
 * What it costs a stub, in the ranking of near misses, to fail in each way. The costs of its failures add up.
 * A stub that fails only by its scenario is the likeliest to be meant, and one with quite another URL the least.
 */
export const COST = { scenario: 0.25, value: 1, similarUrl: 1, method: 3, unrelatedUrl: 16 } as const

export function distanceOf(cost: number): number {
  return cost / (cost + COST.unrelatedUrl)
}

/** The label of the part that a custom matcher decides. */
export function matcherLabel(name: string): string {
  return `Matcher ${name}`
}

const MAX_TEXT = 2000
const MAX_DIFFERENCES = 10
const MAX_DIFFERENCE_TEXT = 200

/** The part, cut down to a size that suits a log. */
export function capped({ label, expected, actual, matches, differences = [], hint }: ComparedPart): ComparedPart {
  const part: ComparedPart = { label, expected: clip(expected, MAX_TEXT), actual: clip(actual, MAX_TEXT), matches }
  if (differences.length > 0) part.differences = differences.slice(0, MAX_DIFFERENCES).map(cappedDifference)
  if (hint) part.hint = clip(hint, MAX_TEXT)
  return part
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}... (${text.length - length} more characters)` : text
}

function cappedDifference({ path, expected, actual }: Difference): Difference {
  const difference: Difference = { path: clip(path, MAX_DIFFERENCE_TEXT) }
  if (expected !== undefined) difference.expected = clip(expected, MAX_DIFFERENCE_TEXT)
  if (actual !== undefined) difference.actual = clip(actual, MAX_DIFFERENCE_TEXT)
  return difference
}
