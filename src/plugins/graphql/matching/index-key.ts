import type { PreparedMatcher } from '../../../model/custom-matcher.ts'
import type { MockRequest } from '../../../model/request.ts'
import { brief, enclose, type Value } from './value.ts'

/** Stands for any value in what a stub expects. */
export const OPEN: Value = { text: '?' }
/** Stands for a member that may also be missing. */
export const OPTIONAL: Value = { text: '??' }

/** What a key is made from: the text that must be the same, and values of which a stub may leave parts open. */
export interface Subject {
  shape: string
  values: Value
}

/**
 * The places in a value that are left open. They go by position, so that stubs with different queries still share
 * their gaps, and a request is read once for each pattern of gaps, not for each stub. Only a member that may be
 * missing goes by its name, after a minus sign.
 */
interface Gaps {
  [place: string]: Gaps | true
}

/** V8 hashes a much longer string by its length alone. */
const MAX_SHAPE = 8000

/** The key of a stub that expects this. A request has the same key if it differs only where the stub is open. */
export function indexKeyOf(
  kind: string,
  expected: Subject,
  subjectOf: (request: MockRequest) => Subject | undefined,
): PreparedMatcher['indexKey'] {
  const gaps = gapsOf(expected.values)
  const spell = ({ shape, values }: Subject): string => brief(shape, MAX_SHAPE) + spellAround(gaps, values)
  return {
    name: `${kind} ${JSON.stringify(gaps ?? {})}`,
    value: spell(expected),
    of(request) {
      const subject = subjectOf(request)
      return subject ? [spell(subject)] : []
    },
  }
}

function gapsOf(value: Value): Gaps | true | undefined {
  if (value === OPEN || value === OPTIONAL) return true
  const gaps: Gaps = {}
  let position = 0
  for (const [at, item] of value.items?.entries() ?? []) {
    const inner = gapsOf(item)
    const place = item === OPTIONAL && value.names ? `-${value.names[at]}` : position++
    if (inner) gaps[place] = inner
  }
  return Object.keys(gaps).length > 0 ? gaps : undefined
}

function spellAround(gaps: Gaps | true | undefined, value: Value): string {
  if (gaps === true) return OPEN.text
  const { items, names } = value
  if (!gaps || !items) return value.text
  const isKept = (_: unknown, at: number): boolean => !names || !gaps[`-${names[at]}`]
  const texts = items.filter(isKept).map((item, position) => spellAround(gaps[position], item))
  return brief(enclose(texts, names?.filter(isKept)))
}
