import type { PreparedMatcher } from '../../../model/custom-matcher.ts'
import type { MockRequest } from '../../../model/request.ts'
import { digestOfList, digestOfObject } from './digest.ts'
import { fromJson, listValue, type Value } from './value.ts'

/** Stands for any value in what a stub expects. */
export const OPEN: Value = { digest: -1 }
/** Stands for a member that may also be missing. */
export const OPTIONAL: Value = { digest: -2 }

/**
 * The places in a value that are left open. They go by position, so that stubs with different queries still share
 * their gaps, and a request is read once for each pattern of gaps, not for each stub. Only a member that may be
 * missing goes by its name, after a minus sign.
 */
interface Gaps {
  [place: string]: Gaps | true
}

/** What a key is made from: a text that must be the same, and values of which a stub may leave parts open. */
export function keySubject(shape: string, values: Value): Value {
  return listValue([fromJson(shape), values])
}

/** The key of a stub that expects this. A request has the same key if it differs only where the stub is open. */
export function indexKeyOf(
  kind: string,
  expected: Value,
  subjectOf: (request: MockRequest) => Value | undefined,
): PreparedMatcher['indexKey'] {
  const gaps = gapsOf(expected)
  return {
    name: `${kind} ${JSON.stringify(gaps ?? {})}`,
    value: String(digestAround(gaps, expected)),
    of(request) {
      const subject = subjectOf(request)
      return subject ? [String(digestAround(gaps, subject))] : []
    },
  }
}

function gapsOf(value: Value): Gaps | true | undefined {
  if (value === OPEN || value === OPTIONAL) return true
  if (value.json !== undefined) return undefined
  const gaps: Gaps = {}
  let position = 0
  for (const [at, item] of value.items?.entries() ?? []) {
    const inner = gapsOf(item)
    const place = item === OPTIONAL && value.names ? `-${value.names[at]}` : position++
    if (inner) gaps[place] = inner
  }
  return Object.keys(gaps).length > 0 ? gaps : undefined
}

function digestAround(gaps: Gaps | true | undefined, value: Value): number {
  if (gaps === true) return OPEN.digest
  if (!gaps || !value.items) return value.digest
  const { items, names } = value
  if (!names) return digestOfList(items, (item, position) => digestAround(gaps[position], item))
  const isKept = (_: unknown, at: number): boolean => !gaps[`-${names[at]}`]
  const kept = items.filter(isKept)
  return digestOfObject(names.filter(isKept), (_, position) => digestAround(gaps[position], kept[position] as Value))
}
