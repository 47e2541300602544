import type { JsonObject } from '../dialects/json/value.ts'
import type {
  JsonEqualityOptions,
  SchemaVersion,
  Selection,
  ValuePattern,
  XmlEqualityOptions,
} from '../model/request-pattern.ts'
import { type JsonInput, toDocument } from './json-input.ts'
import { checkedOptions, toValuePattern, type ValueInput } from './value-patterns.ts'

/** The value is this JSON, whatever its layout and the order of its keys. A string is JSON text. */
export function equalToJson(json: JsonInput, options: JsonEqualityOptions = {}): ValuePattern {
  return { equalToJson: toDocument(json), ...checkedOptions(options, 'ignoreArrayOrder: true') }
}

/** The JSONPath selects something, which also fits `pattern` if one is given. */
export function matchingJsonPath(expression: string, pattern?: ValueInput): ValuePattern {
  return { matchesJsonPath: selection(expression, pattern) }
}

/** The value is valid under this JSON Schema. A string is the schema's text. */
export function matchingJsonSchema(
  schema: object | string,
  options: { schemaVersion?: SchemaVersion } = {},
): ValuePattern {
  return {
    matchesJsonSchema: toDocument(schema) as string | JsonObject,
    ...checkedOptions(options, "schemaVersion: 'V7'"),
  }
}

/** The value is this XML, whatever its layout, prefixes and the order of its attributes. */
export function equalToXml(xml: string, options: XmlEqualityOptions = {}): ValuePattern {
  return { equalToXml: xml, ...checkedOptions(options, 'enablePlaceholders: true') }
}

/** The XPath selects something, which also fits `pattern` if one is given. `namespaces` maps prefixes to URIs. */
export function matchingXPath(expression: string, options?: { namespaces: Record<string, string> }): ValuePattern
export function matchingXPath(
  expression: string,
  pattern: ValueInput,
  options?: { namespaces: Record<string, string> },
): ValuePattern
export function matchingXPath(expression: string, ...rest: unknown[]): ValuePattern {
  const startsWithOptions = typeof rest[0] === 'object' && rest[0] !== null && 'namespaces' in rest[0]
  const [pattern, options] = (startsWithOptions ? [undefined, ...rest] : rest) as [
    ValueInput?,
    { namespaces: Record<string, string> }?,
  ]
  return { matchesXPath: selection(expression, pattern), ...(options && { xPathNamespaces: options.namespaces }) }
}

function selection(expression: string, pattern: ValueInput | undefined): Selection {
  return pattern === undefined ? expression : { expression, ...toValuePattern(pattern) }
}
