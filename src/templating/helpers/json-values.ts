import { printBigDecimal } from '../../dialects/decimal.ts'
import { printSmartNumber } from '../../dialects/json/number.ts'
import { printJacksonJson, printJacksonPretty, printSmartJson } from '../../dialects/json/print.ts'
import {
  entriesOf,
  isJsonNumber,
  isJsonObject,
  JsonNumber,
  type JsonObject,
  type JsonValue,
  memberOf,
  numberFrom,
  objectFrom,
} from '../../dialects/json/value.ts'
import { printMembers, TemplateObject, type TemplateValue } from '../values.ts'

/** A copy in which `change` has had its say on every scalar. A member that becomes undefined is left out. */
function mapScalars(value: JsonValue, change: (scalar: JsonValue) => JsonValue | undefined): JsonValue | undefined {
  if (Array.isArray(value)) return value.map((item) => mapScalars(item, change) ?? null)
  if (!isJsonObject(value)) return change(value)
  const members = entriesOf(value).map(([key, member]) => [key, mapScalars(member, change)] as const)
  return objectFrom(members.filter((member): member is [string, JsonValue] => member[1] !== undefined))
}

/** WireMock leaves out the null members of a map when it writes one as JSON. Null items stay. */
export function withoutNullMembers(value: JsonValue): JsonValue {
  return mapScalars(value, (scalar) => scalar ?? undefined) ?? null
}

/** With its numbers spelled as Java's BigDecimal does: `10.50` stays, and `1e3` is `1E+3`. */
export function withBigDecimals(value: JsonValue): JsonValue {
  return (
    mapScalars(value, (scalar) => (isJsonNumber(scalar) ? numberFrom(printBigDecimal(String(scalar))) : scalar)) ?? null
  )
}

/** Compact, as the helpers write it: like a `jsonBody`, but with emoji as they are. */
export function printCompact(value: JsonValue): string {
  return printJacksonJson(value).replace(/\\\\|\\uD[89AB]..\\uD[C-F]../g, (written) =>
    written === '\\\\' ? written : JSON.parse(`"${written}"`),
  )
}

const DOUBLE_WITH_EXPONENT = /^-?\d\.\d+E-?\d+$/
/** JSON escapes this character in strings, so it can mark a number that the printer is to leave as it is. */
const VERBATIM = '\0'

/** The layout of `toJson`, and of an object that `jsonPath` found. A double keeps its exponent; a BigDecimal does not. */
export function printPretty(value: JsonValue): string {
  const marked = mapScalars(value, (scalar) =>
    scalar instanceof JsonNumber && DOUBLE_WITH_EXPONENT.test(scalar.text)
      ? new JsonNumber(VERBATIM + scalar.text)
      : (scalar ?? undefined),
  )
  return printJacksonPretty(marked).replaceAll(VERBATIM, '')
}

/** What JSONPath found in a text, as Java holds it: decimals are doubles, and lists print as JSON. */
export function foundValue(json: JsonValue): TemplateValue {
  if (Array.isArray(json)) return new FoundList(json)
  return isJsonObject(json) ? new FoundMap(json) : withDouble(json)
}

function withDouble(scalar: JsonValue): JsonValue {
  const isDecimal = scalar instanceof JsonNumber || (typeof scalar === 'number' && !Number.isInteger(scalar))
  return isDecimal ? numberFrom(printSmartNumber(scalar)) : scalar
}

/** A view of part of a parsed document, which is shared and so is neither copied nor changed. */
export abstract class Found<Json extends JsonValue> extends TemplateObject {
  constructor(readonly json: Json) {
    super()
  }

  override toJson(): JsonValue {
    return mapScalars(this.json, withDouble) ?? null
  }
}

class FoundList extends Found<JsonValue[]> {
  #items: TemplateValue[] | undefined

  override items(): TemplateValue[] {
    this.#items ??= this.json.map(foundValue)
    return this.#items
  }

  override toString(): string {
    return printSmartJson(this.json)
  }
}

class FoundMap extends Found<JsonObject> {
  override readonly holdsUserKeys = true

  override member(name: string): TemplateValue {
    const member = memberOf(this.json, name)
    return member === undefined ? undefined : foundValue(member)
  }

  override entries(): [string, TemplateValue][] {
    return entriesOf(this.json).map(([key, member]) => [key, foundValue(member)])
  }

  override toString(): string {
    return printMembers(this.entries())
  }
}

/** A map that `jsonPath` returns. It prints as JSON, though the maps within it do not. */
export class PrettyMap extends FoundMap {
  override toString(): string {
    return printPretty(this.toJson())
  }
}
