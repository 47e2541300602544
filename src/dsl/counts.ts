/** How many requests a verification expects. Both bounds are included. */
export interface RequestCountRange {
  readonly min: number
  readonly max: number
}

/** Expects this many requests. A bare number means the same. */
export function exactly(count: number): RequestCountRange {
  return { min: whole(count, 0), max: count }
}

/** Expects fewer requests than this. */
export function lessThan(count: number): RequestCountRange {
  return lessThanOrExactly(whole(count, 1) - 1)
}

/** Expects at most this many requests. */
export function lessThanOrExactly(count: number): RequestCountRange {
  return { min: 0, max: whole(count, 0) }
}

/** Expects more requests than this. */
export function moreThan(count: number): RequestCountRange {
  return moreThanOrExactly(whole(count, 0) + 1)
}

/** Expects at least this many requests. */
export function moreThanOrExactly(count: number): RequestCountRange {
  return { min: whole(count, 0), max: Number.POSITIVE_INFINITY }
}

/** Without a count, one request is enough. */
export function toCountRange(count: number | RequestCountRange = moreThanOrExactly(1)): RequestCountRange {
  if (typeof count === 'number') return exactly(count)
  if (!(count?.min <= count?.max)) throw new TypeError('Expected a count, such as 2 or moreThan(1)')
  return count
}

function whole(count: number, least: number): number {
  if (Number.isInteger(count) && count >= least) return count
  throw new RangeError(`Expected a whole number of requests, ${least} or more, but got ${count}`)
}
