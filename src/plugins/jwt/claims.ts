import { type JsonObject, type JsonValue, objectFrom } from '../../dialects/json/value.ts'
import {
  DateValue,
  isInteger,
  isNull,
  itemsOf,
  membersOf,
  printValue,
  type TemplateValue,
  toJsonValue,
} from '../../templating/values.ts'
import { BadInput } from '../keys/helper-calls.ts'

const DAY = 86_400_000
const MILLIS_IN = new Map([
  ['nanos', 1e-6],
  ['micros', 1e-3],
  ['millis', 1],
  ['seconds', 1000],
  ['minutes', 60_000],
  ['hours', 3_600_000],
  ['half_days', DAY / 2],
  ['days', DAY],
])
const DEFAULT_MAX_AGE = '36500 days'
const NOT_CUSTOM = new Set(['alg', 'maxAge', 'exp', 'nbf', 'iss', 'aud', 'sub'])

/** The payload for the named arguments of `{{jwt}}`, in the order that WireMock's extension writes it. */
export function payloadFor(named: ReadonlyMap<string, TemplateValue>, now: number): JsonObject {
  const [exp, nbf] = [named.get('exp'), named.get('nbf')]
  const custom = [...named].filter(([name, value]) => !NOT_CUSTOM.has(name) && !isNull(value))
  return objectFrom<JsonValue>([
    [
      'exp',
      isNull(exp) ? seconds(now + millisOf(printValue(named.get('maxAge') ?? DEFAULT_MAX_AGE))) : timeClaim('exp', exp),
    ],
    ['iat', seconds(now)],
    ['iss', textClaim('iss', named.get('iss') ?? 'wiremock')],
    ['aud', audience(named.get('aud') ?? 'wiremock.io')],
    ['sub', textClaim('sub', named.get('sub') ?? 'user-123')],
    ...(isNull(nbf) ? [] : [['nbf', timeClaim('nbf', nbf)] as const]),
    ...custom.map(([name, value]) => [name, customClaim(name, value)] as const),
  ])
}

function seconds(epochMillis: number): number {
  return Math.floor(epochMillis / 1000)
}

function millisOf(maxAge: string): number {
  const [amount = '', unit, ...rest] = maxAge.split(' ')
  if (unit === undefined || rest.length > 0) throw new BadInput('maxAge must be an amount and a unit, such as 12 days')
  if (!/^[-+]?\d{1,15}$/.test(amount)) throw new BadInput('maxAge amount must be a whole number')
  const millis = MILLIS_IN.get(unit.toLowerCase())
  if (millis === undefined) throw new BadInput('maxAge unit must be one of: seconds, minutes, hours, days')
  return Number(amount) * millis
}

function timeClaim(name: string, value: TemplateValue): number {
  if (value instanceof DateValue) return seconds(value.epochMillis)
  if (/^-?\d{1,15}$/.test(printValue(value))) return Number(printValue(value))
  throw new BadInput(`${name} must be a date, or a number of seconds since 1970`)
}

/** A header or a query parameter is a list of one. */
function textClaim(name: string, value: TemplateValue): string {
  const items = itemsOf(value) ?? [value]
  if (items.length !== 1 || itemsOf(items[0]) || membersOf(items[0])) throw new BadInput(`${name} must be one string`)
  return printValue(items[0])
}

function audience(value: TemplateValue): JsonValue {
  const items = itemsOf(value) ?? [value]
  const isList = Array.isArray(value) || items.length !== 1
  return isList ? items.map((item) => textClaim('each item of aud', item)) : textClaim('aud', value)
}

function customClaim(name: string, value: TemplateValue): JsonValue {
  const kinds = new Set(itemsOf(value)?.map((item) => (isInteger(item) ? 'integer' : typeof item)))
  if (kinds.size > 1) throw new BadInput(`items for array claim ${name} are not all the same type`)
  if (kinds.size === 1 && !kinds.has('integer') && !kinds.has('string')) {
    throw new BadInput(`items for array claim ${name} are not of type string or integer`)
  }
  return asJson(value)
}

/** At any depth, a date is its epoch seconds. */
function asJson(value: TemplateValue): JsonValue {
  if (value instanceof DateValue) return seconds(value.epochMillis)
  const members = membersOf(value)
  if (members) return objectFrom(members.map(([key, member]) => [key, asJson(member)] as const))
  return itemsOf(value)?.map(asJson) ?? toJsonValue(value)
}
