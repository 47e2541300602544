import { types } from 'node:util'
import { entriesOf, JsonNumber, MAX_JSON_DEPTH, numberFrom, objectFrom } from '../dialects/json/value.ts'
import type { MockRequest } from '../model/request.ts'
import type { Services } from '../model/services.ts'
import type { Helper } from './helper.ts'
import { DateValue, isPlainMap, TemplateObject, type TemplateValue } from './values.ts'

/** One use of a helper in a template. Its values are strings, numbers, booleans, dates, arrays and objects. */
export interface TemplateHelperCall {
  /** `{{name a b}}` gives `[a, b]`. A header or query parameter is a string, or an array if it was sent twice. */
  readonly args: unknown[]
  /** `{{name size=2}}` gives `{ size: 2 }`. */
  readonly named: Record<string, unknown>
  /** Renders what stands between `{{#name}}` and `{{/name}}`, with a new `this` if one is given. */
  content(context?: unknown): string
  /** Renders what follows `{{else}}`. */
  otherwise(): string
  /** The request that is being answered. */
  readonly request: MockRequest | undefined
  readonly services: Services
}

/**
 * A template helper of your own. What it returns is printed, or passed on to the helper around it. It must be
 * synchronous, and an error that it throws fails the response.
 *
 * @example
 * const shout: TemplateHelper = ({ args }) => `${args[0]}!`.toUpperCase()
 */
export type TemplateHelper = (call: TemplateHelperCall) => unknown

export function fromPlainHelper(helper: TemplateHelper): Helper {
  return (call) => {
    const result = helper({
      args: call.args.map(toPlain),
      named: Object.fromEntries([...call.named].map(([name, value]) => [name, toPlain(value)])),
      content(context) {
        if (context === undefined) return call.content()
        const value = fromPlain(context)
        return call.content({ context: value, parameters: [value] })
      },
      otherwise: () => call.otherwise(),
      request: call.request,
      services: call.services,
    })
    return fromPlain(result)
  }
}

/** Always a copy, so that a helper cannot change a mapping's parameters or a request's parsed body. */
function toPlain(value: TemplateValue): unknown {
  if (value instanceof DateValue) return new Date(value.epochMillis)
  if (value instanceof JsonNumber) return value.valueOf()
  if (value instanceof TemplateObject) return toPlain(value.toPlain())
  if (Array.isArray(value)) return value.map(toPlain)
  return isPlainMap(value) ? Object.fromEntries(entriesOf(value).map(([key, item]) => [key, toPlain(item)])) : value
}

function fromPlain(value: unknown, depth = 0): TemplateValue {
  if (typeof value === 'bigint') return numberFrom(String(value))
  if (typeof value === 'function' || typeof value === 'symbol') return undefined
  if (typeof value !== 'object' || value === null) return value as TemplateValue
  if (depth > MAX_JSON_DEPTH) throw new Error('it returned a value that contains itself')
  if (types.isPromise(value)) {
    value.catch(() => {})
    throw new Error('it returned a promise, but a template helper must be synchronous')
  }
  if (types.isDate(value)) return new DateValue(value.getTime(), undefined, printInstant)
  if (Array.isArray(value) || types.isSet(value)) return Array.from(value, (item) => fromPlain(item, depth + 1))
  const entries = types.isMap(value) ? [...value] : Object.entries(value)
  return objectFrom(entries.map(([key, member]) => [String(key), fromPlain(member, depth + 1)]))
}

/** As `{{now}}` prints: in UTC, without milliseconds. */
function printInstant({ epochMillis }: DateValue): string {
  return new Date(epochMillis).toISOString().replace(/\.\d+Z$/, 'Z')
}
