import type { DateTimeOptions } from '../dialects/date/date-time-match.ts'
import type { JsonObject, JsonValue } from '../dialects/json/value.ts'

export type { DateTimeOptions }

/** Options of `equalToXml`. */
export interface XmlEqualityOptions {
  enablePlaceholders?: boolean
  placeholderOpeningDelimiterRegex?: string
  placeholderClosingDelimiterRegex?: string
  exemptedComparisons?: string[]
  ignoreOrderOfSameNode?: boolean
  namespaceAwareness?: 'STRICT' | 'NONE' | 'LEGACY'
}

/** Options of `equalToJson`. */
export interface JsonEqualityOptions {
  ignoreArrayOrder?: boolean
  ignoreExtraElements?: boolean
}

/** The draft of JSON Schema to apply when the schema does not name one. */
export type SchemaVersion = 'V4' | 'V6' | 'V7' | 'V201909' | 'V202012'

/** A JSONPath or XPath expression, alone or with a pattern for what it selects. */
export type Selection = string | ({ expression: string } & ValuePattern)

/** What one value (a header, a parameter, a body) must be. */
export type ValuePattern =
  | { equalTo: string; caseInsensitive?: boolean }
  | { binaryEqualTo: string }
  | { contains: string }
  | { doesNotContain: string }
  | { matches: string }
  | { doesNotMatch: string }
  | { absent: true }
  | { anything: string }
  | ({ equalToJson: JsonValue } & JsonEqualityOptions)
  | { matchesJsonPath: Selection }
  | { matchesJsonSchema: string | JsonObject; schemaVersion?: SchemaVersion }
  | ({ equalToXml: string } & XmlEqualityOptions)
  | { matchesXPath: Selection; xPathNamespaces?: Record<string, string> }
  | ({ before: string } & DateTimeOptions)
  | ({ after: string } & DateTimeOptions)
  | ({ equalToDateTime: string } & DateTimeOptions)
  | { equalToNumber: number | string }
  | { greaterThanNumber: number | string }
  | { greaterThanEqualNumber: number | string }
  | { lessThanNumber: number | string }
  | { lessThanEqualNumber: number | string }
  | { and: ValuePattern[] }
  | { or: ValuePattern[] }
  | { not: ValuePattern }

/** What a header or parameter that may be repeated must be. */
export type MultiValuePattern = ValuePattern | { hasExactly: ValuePattern[] } | { includes: ValuePattern[] }

/** A method, `ANY`, or a choice of methods. */
export type MethodPattern = string | { oneOf: string[] } | { noneOf: string[] }

/** What one part (`ANY`) or every part (`ALL`) of a multipart body must be. */
export interface MultipartPattern {
  name?: string
  fileName?: string
  matchingType?: 'ANY' | 'ALL'
  headers?: Record<string, MultiValuePattern>
  bodyPatterns?: ValuePattern[]
}

/** Which requests a stub answers, or a verification counts. Everything that is given must hold. */
export interface RequestPattern {
  method?: MethodPattern
  url?: string
  urlPattern?: string
  urlPath?: string
  urlPathPattern?: string
  urlPathTemplate?: string
  scheme?: string
  host?: ValuePattern
  port?: number
  clientIp?: ValuePattern
  pathParameters?: Record<string, ValuePattern>
  queryParameters?: Record<string, MultiValuePattern>
  formParameters?: Record<string, MultiValuePattern>
  headers?: Record<string, MultiValuePattern>
  cookies?: Record<string, ValuePattern>
  basicAuthCredentials?: { username: string; password: string }
  bodyPatterns?: ValuePattern[]
  multipartPatterns?: MultipartPattern[]
  customMatcher?: { name: string; parameters?: JsonObject }
}

/** The URL forms, in the order in which one beats another. */
export const URL_KEYS = ['url', 'urlPattern', 'urlPath', 'urlPathPattern', 'urlPathTemplate'] as const
