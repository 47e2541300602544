import { printJson } from '../../dialects/json/print.ts'
import type { JsonObject } from '../../dialects/json/value.ts'
import type { MatcherFactory, PreparedMatcher } from '../../model/custom-matcher.ts'
import { InvalidInputError, messageOf } from '../../model/errors.ts'
import type { MockRequest } from '../../model/request.ts'
import type { InnerServices } from '../../model/services.ts'
import { COST, matcherLabel } from '../comparison.ts'
import type { Examination, Verdict } from '../examination.ts'
import { cachedProbe, type IndexKey } from '../index-key.ts'
import type { Site } from '../site.ts'
import type { Condition, Description } from './condition.ts'

/** As in WireMock, a stub whose matcher nobody registered loads, and never matches. */
export async function compileCustomCondition(
  { name, parameters = {} }: { name: string; parameters?: JsonObject },
  factories: ReadonlyMap<string, MatcherFactory>,
  site: Site,
): Promise<Condition> {
  const factory = factories.get(name)
  if (!factory) {
    const known = factories.size > 0 ? ` (there are: ${[...factories.keys()].join(', ')})` : ''
    site.at('name').warn(`no matcher named \`${name}\` is registered${known}, so this never matches`)
    return new CustomCondition(name, parameters, undefined)
  }
  try {
    return new CustomCondition(name, parameters, await factory(parameters))
  } catch (error) {
    const place = site.at('parameters')
    if (error instanceof InvalidInputError) site.problems.push(...error.within(place.pointer).problems)
    else place.refuse(messageOf(error))
    return new CustomCondition(name, parameters, undefined)
  }
}

class CustomCondition implements Condition {
  readonly #keys: IndexKey[]

  constructor(
    readonly name: string,
    readonly parameters: JsonObject,
    readonly matcher: PreparedMatcher | undefined,
  ) {
    const key = matcher?.indexKey
    this.#keys = key
      ? [{ probe: cachedProbe(`custom ${key.name}`, (request) => key.of(request), true), value: key.value }]
      : []
  }

  holds(request: MockRequest, services: InnerServices): boolean {
    return Boolean(this.matcher?.matches(request, services))
  }

  keys(): IndexKey[] {
    return this.#keys
  }

  evidentCost(examination: Examination): number {
    return examination.costOfKeys(this.#keys)
  }

  // A stub whose key fits is closer than one whose key does not, even if its matcher then says no.
  hiddenCost(): number {
    return this.#keys.length > 0 ? COST.value / 2 : COST.value
  }

  describe({ request, services }: Examination, verdict: Verdict): Description {
    const plain = {
      label: matcherLabel(this.name),
      expected: printJson(this.parameters),
      actual: verdict === true ? '(matches)' : '(does not match)',
    }
    if (!this.matcher)
      return { ...plain, hint: `No matcher named \`${this.name}\` is registered, so this stub never matches.` }
    try {
      return { ...plain, ...this.matcher.describe?.(request, services) }
    } catch (error) {
      return { ...plain, hint: `The matcher could not describe itself: ${messageOf(error)}` }
    }
  }
}
