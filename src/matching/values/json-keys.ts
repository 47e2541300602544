import { parseDecimal } from '../../dialects/decimal.ts'
import { isPlaceholder } from '../../dialects/json/equality.ts'
import { isJsonNumber, isJsonObject, type JsonValue, memberOf } from '../../dialects/json/value.ts'
import { OPERATORS } from '../../dialects/json-path/operators.ts'
import { parsePath } from '../../dialects/json-path/parse-path.ts'
import { plainStepsOf } from '../../dialects/json-path/shape.ts'
import type { Condition } from '../../dialects/json-path/syntax.ts'
import type { RequestView } from '../../model/request.ts'
import { JSON_BODY, LENIENT_JSON_BODY } from '../../model/request-views.ts'
import { cachedProbe, type IndexKey } from '../index-key.ts'

/** One way to read the scalars of a body, and to spell them so that equal ones are spelled alike. */
interface Lens {
  name: string
  outline: RequestView<Outline>
  spell(scalar: JsonValue): string
}

/**
 * All the values that some member names lead to, with arrays opened wherever they occur. Ignoring places in arrays
 * makes one kind of key right for `equalToJson` under any flags, and for filters.
 */
class Outline {
  readonly values: JsonValue[] = []
  #members: Map<string, Outline> | undefined

  add(value: JsonValue | undefined): this {
    if (Array.isArray(value)) for (const item of value) this.add(item)
    else if (value !== undefined) this.values.push(value)
    return this
  }

  member(name: string): Outline {
    const [first] = this.values
    this.#members ??= this.values.length > 1 ? this.#allMembers() : new Map()
    let member = this.#members.get(name)
    if (!member) {
      member = new Outline().add(isJsonObject(first) ? memberOf(first, name) : undefined)
      this.#members.set(name, member)
    }
    return member
  }

  /** One pass serves every name, so a long array is not searched again for each stub. */
  #allMembers(): Map<string, Outline> {
    const members = new Map<string, Outline>()
    for (const value of this.values) {
      if (!isJsonObject(value)) continue
      for (const name of Object.keys(value)) {
        const member = members.get(name)
        if (member) member.add(value[name])
        else members.set(name, new Outline().add(value[name]))
      }
    }
    return members
  }
}

const EQUALITY: Lens = {
  name: 'JSON',
  outline: { read: (request) => new Outline().add(request.view(JSON_BODY)) },
  spell: (scalar) => String(isJsonNumber(scalar) ? Number(scalar) : scalar),
}

/** In a filter, `10` equals `'10'`. */
const FILTER: Lens = {
  name: 'JSON filter',
  outline: { read: (request) => new Outline().add(request.view(LENIENT_JSON_BODY)) },
  spell: (scalar) => String(parseDecimal(String(scalar)) ? Number(scalar) : scalar),
}

/** A key for each scalar of a document, in an order that does not depend on how it was written. */
export function keysOfJson(expected: JsonValue): IndexKey[] {
  const keys: IndexKey[] = []
  const visit = (value: JsonValue, names: string[]): void => {
    if (Array.isArray(value)) for (const item of value) visit(item, names)
    else if (!isJsonObject(value)) {
      if (!isPlaceholder(value)) keys.push(keyOf(EQUALITY, names, value))
    } else for (const name of Object.keys(value).sort()) visit(value[name] as JsonValue, [...names, name])
  }
  visit(expected, [])
  return keys
}

/** A key for each comparison with a literal in a path such as `$.lines[?(@.sku == 'A1')].count`. */
export function keysOfJsonPath(expression: string): IndexKey[] {
  const { steps } = parsePath(expression).path
  // A function gives a result even when the filter finds nothing.
  if (steps.some(({ kind }) => kind === 'function')) return []
  const keys: IndexKey[] = []
  const names: string[] = []
  for (const step of steps) {
    if (step.kind === 'filter') keys.push(...keysOfFilter(step.condition, names))
    else if (step.kind === 'names' && step.names.length === 1) names.push(...step.names)
    else if (step.kind !== 'indexes' && step.kind !== 'slice') break
  }
  return keys
}

function keysOfFilter(condition: Condition, names: readonly string[]): IndexKey[] {
  if (condition.kind === 'and') return condition.conditions.flatMap((operand) => keysOfFilter(operand, names))
  if (condition.kind !== 'compare' || condition.holds !== OPERATORS.get('==')) return []
  const { left, right } = condition
  if (!('path' in left && 'literal' in right) || !(typeof right.literal === 'string' || isJsonNumber(right.literal)))
    return []
  const steps = plainStepsOf(left.path)?.filter((step) => typeof step === 'string')
  return steps ? [keyOf(FILTER, left.path.start === '@' ? [...names, ...steps] : steps, right.literal)] : []
}

function keyOf(lens: Lens, names: readonly string[], scalar: JsonValue): IndexKey {
  const probe = cachedProbe(`${lens.name} ${JSON.stringify(names)}`, (request) => {
    const { values } = names.reduce((outline, name) => outline.member(name), request.view(lens.outline))
    // A long array of numbers holds most of them many times over.
    const distinct = values.length > 1 ? [...new Set(values)] : values
    return distinct.filter((value) => !isJsonObject(value)).map(lens.spell)
  })
  return { probe, value: lens.spell(scalar) }
}
