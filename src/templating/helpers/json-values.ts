import { smartNumber, withSmartNumbers } from '../../dialects/json/number.ts'
import { printJacksonPretty, printSmartJson } from '../../dialects/json/print.ts'
import {
  entriesOf,
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  memberOf,
  withoutNullMembers,
} from '../../dialects/json/value.ts'
import { printMembers, TemplateObject, type TemplateValue } from '../values.ts'

/** The layout of `toJson`, and of an object that `jsonPath` found. */
export function printPretty(value: JsonValue): string {
  return printJacksonPretty(withoutNullMembers(value))
}

/** What JSONPath found in a text, as Java holds it: decimals are doubles, and lists print as JSON. */
export function foundValue(json: JsonValue): TemplateValue {
  if (Array.isArray(json)) return new FoundList(json)
  if (isJsonObject(json)) return new FoundMap(json)
  return isJsonNumber(json) ? smartNumber(json) : json
}

/** A view of part of a parsed document, which is shared and so is neither copied nor changed. */
export abstract class Found<Json extends JsonValue> extends TemplateObject {
  constructor(readonly json: Json) {
    super()
  }

  override toJson(): JsonValue {
    return withSmartNumbers(this.json)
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
