import { DialectError } from '../dialect-error.ts'
import { printSmartNumber } from '../json/number.ts'
import { isJsonObject, JsonNumber, type JsonObject, type JsonValue, memberOf, objectFrom } from '../json/value.ts'
import { RegexBudget } from '../regex/budget.ts'
import { FUNCTIONS, PAST_THE_END } from './functions.ts'
import { childrenOf, collectContainers, itemsAt, type JsonLocation, sliceOf } from './location.ts'
import { comparisonsOf, matchesRegex } from './operators.ts'
import { isDefinite, isSingular } from './shape.ts'
import type { Condition, Operand, Path, Step, Verdict } from './syntax.ts'

/** What a name that an object lacks leads to: nothing, null (if it is the last step), or failure of the whole path. */
export type MissingName = 'skip' | 'null' | 'fail'

/** What one step finds at one location; undefined if the value there is not of the kind that the step needs. */
type Found = JsonLocation[] | undefined | 'fail' | typeof PAST_THE_END

/** Scans within scans multiply, so `$..a..b..c` could take hours on a document that is built for it. */
const MAX_VISITS = 3_000_000

/** One run of a path over one document. */
export class Evaluation {
  private visits = 0
  /** Operands that start at `$` are the same for each item that a filter tests. */
  private readonly absoluteResults = new Map<Path, JsonValue | undefined>()

  constructor(
    private readonly root: JsonValue,
    private readonly missing: MissingName,
    private readonly budget = new RegexBudget(),
  ) {}

  /** The value of a definite path, the list of values of any other, or undefined if the path leads nowhere. */
  read(path: Path, current: JsonValue, missing = this.missing): JsonValue | undefined {
    if (path.start === '$' && this.absoluteResults.has(path)) return this.absoluteResults.get(path)
    const values: JsonValue[] = []
    const leadsSomewhere = this.walk(path, current, { missing, merge: true }, ({ value }) => values.push(value))
    const result = !leadsSomewhere ? undefined : isDefinite(path) ? values[0] : values
    if (path.start === '$') this.absoluteResults.set(path, result)
    return result
  }

  locate(path: Path): JsonLocation[] {
    const found: JsonLocation[] = []
    return this.walk(path, this.root, { missing: 'skip', merge: false }, (location) => found.push(location))
      ? found
      : []
  }

  /** Goes depth first, so that it holds on to few locations at a time. False if the path leads nowhere. */
  private walk(
    path: Path,
    current: JsonValue,
    { missing, merge }: Pick<Place, 'missing' | 'merge'>,
    take: (location: JsonLocation) => void,
  ): boolean {
    const { steps } = path
    const start = path.start === '$' ? this.root : current
    const places = steps.map((_, index): Place => {
      const last = index === steps.length - 1
      return { start, scanning: steps[index - 1]?.kind === 'scan', last, merge: merge && last, missing }
    })
    const firstBranch = steps.findIndex((step, index) => !isSingular(step, index === steps.length - 1))
    // For each step so far, the locations that it has yet to be applied to, last first.
    const waiting: JsonLocation[][] = [[{ value: start }]]
    // For each step so far, the location that it is being applied to.
    const trail: JsonLocation[] = []
    while (waiting.length > 0) {
      const index = waiting.length - 1
      const location = waiting[index]?.pop()
      const step = steps[index]
      if (!location) waiting.pop()
      else if (!step) take(location)
      else {
        trail[index] = location
        const found = this.select(step, location, places[index] as Place)
        if (found === PAST_THE_END) {
          // Jayway drops the innermost item of an array that the path has come through, and goes on with the next.
          const item = trail.findLastIndex(({ parent }, at) => at <= index && Array.isArray(parent))
          if (item < 0) return false
          waiting.length = item + 1
          continue
        }
        // Once a path has branched, a branch that does not fit is merely dropped.
        if (found === 'fail' || (found === undefined && (firstBranch < 0 || index <= firstBranch))) return false
        this.count(1 + (found?.length ?? 0))
        if (found) waiting.push(found.reverse())
      }
    }
    return true
  }

  private select(step: Step, location: JsonLocation, place: Place): Found {
    const { value } = location
    switch (step.kind) {
      case 'names':
        return isJsonObject(value) ? selectMembers(value, step.names, place) : undefined
      case 'indexes':
        return Array.isArray(value) ? itemsAt(value, step.indexes) : undefined
      case 'slice':
        return Array.isArray(value) ? sliceOf(value, step.from, step.to) : undefined
      case 'wildcard':
        return childrenOf(value)
      case 'scan': {
        const containers: JsonLocation[] = []
        collectContainers(location, containers)
        return containers
      }
      case 'filter':
        return this.filter(step.condition, location, place)
      case 'function':
        return this.call(step.name, step.parameters, value, place.start)
    }
  }

  private filter(condition: Condition, location: JsonLocation, place: Place): JsonLocation[] | undefined {
    const { value } = location
    if (isJsonObject(value)) return this.holds(condition, value) ? [location] : []
    if (!Array.isArray(value)) return undefined
    // A scan meets the objects in an array by itself. Jayway looks inside only if the array passes the test too.
    if (place.scanning && !(place.last && this.holds(condition, value))) return []
    return childrenOf(value).filter((item) => this.holds(condition, item.value))
  }

  private call(name: string, operands: readonly Operand[], subject: JsonValue, start: JsonValue): Found {
    const parameters = operands.map((operand) => this.resolve(operand, start))
    if (!parameters.every((parameter) => parameter !== undefined)) return 'fail'
    const value = FUNCTIONS.get(name)?.(subject, parameters)
    if (value === PAST_THE_END) return value
    return value === undefined ? 'fail' : [{ value }]
  }

  private holds(condition: Condition, item: JsonValue): Verdict {
    switch (condition.kind) {
      case 'and':
      case 'or': {
        const goesOn = condition.kind === 'and'
        for (const part of condition.conditions) {
          const verdict = this.holds(part, item)
          if (verdict !== goesOn) return verdict
        }
        return goesOn
      }
      case 'not': {
        const verdict = this.holds(condition.condition, item)
        return verdict === undefined ? undefined : !verdict
      }
      case 'exists':
        return this.read(condition.path, item, 'fail') !== undefined
      case 'regex':
        return matchesRegex(this.resolve(condition.subject, item), condition.regex, this.budget)
      case 'compare': {
        const left = this.resolve(condition.left, item)
        const right = this.resolve(condition.right, item)
        this.count(comparisonsOf(condition.holds, left, right))
        return condition.holds(left, right)
      }
    }
  }

  private resolve(operand: Operand, current: JsonValue): JsonValue | undefined {
    if ('literal' in operand) return operand.literal
    const value = this.read(operand.path, current)
    // A literal keeps its spelling, but the document's `1.50` has become the double 1.5.
    return value instanceof JsonNumber ? new JsonNumber(printSmartNumber(value)) : value
  }

  private count(visits: number): void {
    this.visits += visits
    if (this.visits > MAX_VISITS) {
      throw new DialectError(`the JSONPath visits more values than the limit of ${MAX_VISITS}`)
    }
  }
}

/** Where a step stands in its path. */
interface Place {
  /** The value that the path started from. */
  readonly start: JsonValue
  /** The step comes just after `..`. */
  readonly scanning: boolean
  readonly last: boolean
  /** Several names give one object that has them all. */
  readonly merge: boolean
  readonly missing: MissingName
}

function selectMembers(parent: JsonObject, names: readonly string[], place: Place): Found {
  const found: (JsonLocation & { key: string })[] = []
  for (const key of names) {
    const value = memberOf(parent, key)
    if (value !== undefined) found.push({ value, parent, key })
    else if (place.missing === 'null' && place.last) found.push({ value: null, parent, key })
    else if (place.scanning && (place.last || names.length === 1)) return []
    else if (place.missing === 'fail') return 'fail'
    else if (names.length === 1) return undefined
  }
  return place.merge && names.length > 1 ? [{ value: objectFrom(found.map(({ key, value }) => [key, value])) }] : found
}
