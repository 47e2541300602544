import { RegexBudget } from '../regex/budget.ts'
import { childPath, type Differences, type Expectation, isArrayOfLength } from './expectation.ts'
import { featuresOf, indexByFeature } from './features.ts'
import { type Demand, Pairing } from './pairing.ts'
import { printJson } from './print.ts'
import type { JsonValue } from './value.ts'

/** Expected items that are written alike. */
interface Group {
  readonly item: Expectation
  readonly indexes: number[]
}

/** Up to this many expected items, comparing each with every actual item is quicker than an index. */
const FEW = 8
/** How many left-over items are searched for the one that an unmatched item was probably meant to be. */
const MAX_LOOKALIKES = 50

/** An array whose items may come in any order. Each expected item needs an actual item of its own. */
export class UnorderedArray implements Expectation {
  private groups: Group[] | undefined

  constructor(
    readonly value: JsonValue,
    private readonly items: readonly Expectation[],
    private readonly allowsExtras: boolean,
  ) {}

  matches(actual: JsonValue, budget?: RegexBudget): boolean {
    if (!isArrayOfLength(actual, this.items.length, this.allowsExtras)) return false
    const pairing = new Pairing()
    for (const demand of this.demandsOn(actual, budget)) if (pairing.satisfy(demand) > 0) return false
    return true
  }

  explain(actual: JsonValue, path: string, differences: Differences): void {
    if (!Array.isArray(actual)) {
      differences.add({ path, expected: this.value, actual })
      return
    }
    const pairing = new Pairing()
    const unmatched = this.demandsOn(actual, differences.budget).flatMap((demand) =>
      demand.indexes.slice(demand.count - pairing.satisfy(demand)).map((index) => ({ index, item: demand.item })),
    )
    const leftOver = [...actual.entries()].filter(([index]) => !pairing.isTaken(index))
    for (const { index, item } of unmatched.sort((a, b) => a.index - b.index)) {
      if (differences.full) return
      const lookalike = this.takeLookalike(item, leftOver)
      if (lookalike === undefined) differences.add({ path: childPath(path, index), expected: item.value })
      else item.explain(lookalike[1], childPath(path, lookalike[0]), differences)
    }
    for (const [index, extra] of this.allowsExtras ? [] : leftOver) {
      if (differences.full) return
      differences.add({ path: childPath(path, index), actual: extra })
    }
  }

  /** What each group asks of the actual items, the choosiest first, so that few have to be moved aside later. */
  private demandsOn(actual: JsonValue[], budget = new RegexBudget()): (Group & Demand)[] {
    this.groups ??= groupAlike(this.items)
    const everyIndex = [...actual.keys()]
    const index = this.groups.length > FEW ? indexByFeature(actual) : undefined
    const demands = this.groups.map(({ item, indexes }) => ({
      item,
      indexes,
      count: indexes.length,
      candidates: index === undefined ? everyIndex : rarest(item.value, index, everyIndex),
      fits: (partner: number) => item.matches(actual[partner] as JsonValue, budget),
    }))
    return demands.sort((a, b) => a.candidates.length - b.candidates.length)
  }

  private takeLookalike(item: Expectation, leftOver: [number, JsonValue][]): [number, JsonValue] | undefined {
    const wanted = featuresOf(item.value)
    const likeness = leftOver
      .slice(0, MAX_LOOKALIKES)
      .map(([, other]) => [...featuresOf(other)].filter((feature) => wanted.has(feature)).length)
    const best = Math.max(...likeness)
    // Where extras are allowed, an item with nothing in common is just an extra.
    return best >= (this.allowsExtras ? 1 : 0) ? leftOver.splice(likeness.indexOf(best), 1)[0] : undefined
  }
}

function groupAlike(items: readonly Expectation[]): Group[] {
  if (items.length <= FEW) return items.map((item, index) => ({ item, indexes: [index] }))
  const groups = new Map<string, Group>()
  for (const [index, item] of items.entries()) {
    const text = printJson(item.value)
    const group = groups.get(text) ?? { item, indexes: [] }
    group.indexes.push(index)
    groups.set(text, group)
  }
  return [...groups.values()]
}

/** The items that have the rarest of an expected value's features. */
function rarest(expected: JsonValue, index: ReadonlyMap<number, number[]>, everyIndex: number[]): number[] {
  let fewest = everyIndex
  for (const feature of featuresOf(expected)) {
    const having = index.get(feature) ?? []
    if (having.length < fewest.length) fewest = having
  }
  return fewest
}
