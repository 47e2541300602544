import { Kind, type ValueNode } from 'graphql'
import { jsonEquals } from '../../../dialects/json/equals.ts'
import { isJsonObject, type JsonValue, numberFrom } from '../../../dialects/json/value.ts'
import { digestOfJson, digestOfList, digestOfObject } from './digest.ts'

/** An argument's value, in one form whether it was written in the query or came as a variable. */
export interface Value {
  /** Worked out once, however large the value and however often a query uses it. */
  readonly digest: number
  /** Of a scalar, and of all that came as JSON. */
  readonly json?: JsonValue
  /** For a word that was written in the query. One from a variable may stand for either. */
  readonly writtenAs?: 'string' | 'enum'
  /** How many `items` there are, which is cheaper to ask. */
  readonly width?: number | undefined
  /** Of a list, or of an object in the order of its `names`. */
  readonly items?: readonly Value[] | undefined
  readonly names?: readonly string[] | undefined
}

export function fromLiteral(node: ValueNode, variable: (name: string) => Value): Value {
  switch (node.kind) {
    case Kind.VARIABLE:
      return variable(node.name.value)
    case Kind.STRING:
    case Kind.ENUM:
      return { ...scalarValue(node.value), writtenAs: node.kind === Kind.ENUM ? 'enum' : 'string' }
    case Kind.INT:
    case Kind.FLOAT:
      return scalarValue(numberFrom(node.value))
    case Kind.BOOLEAN:
      return scalarValue(node.value)
    case Kind.NULL:
      return scalarValue(null)
    case Kind.LIST:
      return listValue(node.values.map((item) => fromLiteral(item, variable)))
    case Kind.OBJECT: {
      const fields = new Map(node.fields.map(({ name, value }) => [name.value, value]))
      return objectValue([...fields.keys()], (name) => fromLiteral(fields.get(name) as ValueNode, variable))
    }
  }
}

export function fromJson(json: JsonValue): Value {
  return Array.isArray(json) || isJsonObject(json) ? new JsonContainer(json) : scalarValue(json)
}

export function listValue(items: readonly Value[]): Value {
  return { digest: digestOfList(items, ({ digest }) => digest), width: items.length, items }
}

export function objectValue(unsorted: readonly string[], member: (name: string) => Value): Value {
  const names = unsorted.toSorted()
  const items = names.map(member)
  return { digest: digestOfObject(names, (_, at) => (items[at] as Value).digest), width: items.length, items, names }
}

export function equalValues(a: Value, b: Value): boolean {
  if (a === b) return true
  if (a.digest !== b.digest || (a.writtenAs && b.writtenAs && a.writtenAs !== b.writtenAs)) return false
  if (a.json !== undefined && b.json !== undefined) return jsonEquals(a.json, b.json)
  if (!a.items || a.width !== b.width || !jsonEquals(a.names as JsonValue, b.names as JsonValue)) return false
  return a.items.every((item, at) => equalValues(item, b.items?.[at] as Value))
}

function scalarValue(json: JsonValue): Value {
  return { digest: digestOfJson(json), json }
}

/** A list or object from a variable. It is taken apart only as far as someone looks into it. */
class JsonContainer implements Value {
  #digest: number | undefined
  #width: number | undefined
  #items: Value[] | undefined
  #names: string[] | undefined

  constructor(readonly json: JsonValue[] | Record<string, JsonValue>) {}

  get digest(): number {
    this.#digest ??= digestOfJson(this.json)
    return this.#digest
  }

  get width(): number {
    this.#width ??= (Array.isArray(this.json) ? this.json : Object.keys(this.json)).length
    return this.#width
  }

  get items(): Value[] | undefined {
    const { json } = this
    this.#items ??= Array.isArray(json) ? json.map(fromJson) : this.names?.map((name) => fromJson(json[name] ?? null))
    return this.#items
  }

  get names(): string[] | undefined {
    if (!Array.isArray(this.json)) this.#names ??= Object.keys(this.json).sort()
    return this.#names
  }
}
