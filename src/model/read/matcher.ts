import { closestName } from './did-you-mean.ts'
import { object } from './object.ts'
import { Reader } from './reader.ts'
import { excerpt, hasMembers, type Reading } from './reading.ts'

type Members = Record<string, unknown>
type AnyFields = Record<string, Reader<unknown>>

/** One kind of matcher: what its key holds, and what may stand beside it. */
export interface Operator {
  operand: Reader<unknown>
  options?: AnyFields
  /** Turns what was read into the form that WireMock echoes. */
  normalise?(pattern: Members, name: string): Members
}

interface Surroundings {
  /** Fields that may stand beside any of the operators. */
  fields?: AnyFields
  required?: string[]
}

const MISPLACED = new Map([
  ['hasExactly', 'applies only to a header, a query parameter or a form parameter'],
  ['includes', 'applies only to a header, a query parameter or a form parameter; for part of a text use `contains`'],
  ['binaryEqualTo', 'applies only to a whole body, directly in `bodyPatterns`'],
  ['expression', 'belongs inside `matchesJsonPath` or `matchesXPath`'],
])

/** An object such as `{ "equalTo": "a" }`. As in WireMock, its first operator decides and other keys do nothing. */
export function matcher<T>(operators: Record<string, Operator>, surroundings: Surroundings = {}): Reader<T> {
  const { fields = {}, required = [] } = surroundings
  const names = Object.keys(operators)
  const advice = Object.fromEntries(
    names.map((name) => [name, 'only the first operator counts, so join them with `and`']),
  )
  const everyField = { ...fields }
  const readers = new Map<string, Reader<Members>>()
  for (const [name, { operand, options, normalise }] of Object.entries(operators)) {
    const own = { ...fields, [name]: operand, ...options }
    const reader = object<Members>(own, { required: [...required, name], lenient: true, advice })
    readers.set(name, normalise ? reader.refine((pattern) => normalise(pattern, name)) : reader)
    Object.assign(everyField, own)
  }

  function refuseUnknown(keys: string[], reading: Reading): undefined {
    const choices = `use one of ${names.join(', ')}`
    const key = keys.find((candidate) => !Object.hasOwn(everyField, candidate))
    if (key === undefined) return reading.refuse(`this matcher has no operator; ${choices}`)
    if (MISPLACED.has(key)) return reading.refuse(`\`${key}\` ${MISPLACED.get(key)}`, key)
    const meant = closestName(key, names)
    return reading.refuse(
      `unknown operator \`${excerpt(key)}\`; ${meant ? `did you mean \`${meant}\`?` : choices}`,
      key,
    )
  }

  function read(input: unknown, reading: Reading): T | undefined {
    if (!hasMembers(input)) {
      const example = typeof input === 'string' ? excerpt(input) : '…'
      return reading.expected(`a matcher such as { "equalTo": "${example}" }`, input)
    }
    const keys = Object.keys(input).filter((key) => input[key] !== undefined)
    const name = keys.find((key) => readers.has(key))
    return name === undefined ? refuseUnknown(keys, reading) : (readers.get(name)?.read(input, reading) as T)
  }

  // One flat object, not a choice of many: editors then point at the misspelt key instead of the whole matcher.
  const { describe } = object<Members>(everyField, { required }).withSchema({
    oneOf: names.map((name) => ({ required: [name] })),
  })
  return new Reader(read, describe)
}
