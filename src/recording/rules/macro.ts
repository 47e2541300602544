import { entriesOf, isJsonObject, type JsonValue, keysOf, objectFrom } from '../../dialects/json/value.ts'
import { pointerTo } from '../../model/errors.ts'

const MACRO = /\{\{\s*recordedValue\s*\}\}/g

const NUMBER = '0'
const DATE = '2000-01-01T00:00:00Z'

/** The operators that take the macro, each with a value that can stand in for it while a rule is checked. */
export const STAND_INS: ReadonlyMap<string, string> = new Map([
  ...['equalTo', 'contains', 'doesNotContain'].map((name) => [name, 'text'] as const),
  ...['before', 'after', 'equalToDateTime'].map((name) => [name, DATE] as const),
  ...['equalTo', 'greaterThan', 'greaterThanEqual', 'lessThan', 'lessThanEqual'].map(
    (name) => [`${name}Number`, NUMBER] as const,
  ),
])

const SUBJECT = String.raw`host|(?:headers|cookies|(?:query|form|path)Parameters)/[^/]*|bodyPatterns/\d+`
const NESTING = String.raw`(?:and|or|hasExactly|includes)/\d+|not|matchesJsonPath|matchesXPath`
const OPERAND = new RegExp(`^/(?:${SUBJECT})(?:/(?:${NESTING}))*/(\\w+)$`)
const PLAIN_PLACES = new Map([
  ['/url', '/'],
  ['/urlPath', '/'],
  ['/method', 'GET'],
])

export function hasMacro(text: string): boolean {
  return text.search(MACRO) >= 0
}

/** Plain substitution: the value is neither searched again nor read as a replacement pattern. */
export function fillMacro(text: string, value: string): string {
  return text.replace(MACRO, () => value)
}

/** What can stand in for the macro at this place of a request pattern; undefined where it is not supported. */
export function standInAt(pointer: string): string | undefined {
  return PLAIN_PLACES.get(pointer) ?? STAND_INS.get(OPERAND.exec(pointer)?.[1] ?? '')
}

/** A copy with each string replaced. `onKey` is shown each key. */
export function mapStrings(
  value: JsonValue,
  replace: (text: string, pointer: string) => string,
  onKey: (key: string, pointer: string) => void = () => {},
  pointer = '',
): JsonValue {
  const within = (member: JsonValue, key: string | number): JsonValue =>
    mapStrings(member, replace, onKey, pointerTo(pointer, key))
  if (typeof value === 'string') return replace(value, pointer)
  if (Array.isArray(value)) return value.map(within)
  if (!isJsonObject(value)) return value
  for (const key of keysOf(value)) onKey(key, pointerTo(pointer, key))
  return objectFrom(entriesOf(value).map(([key, member]) => [key, within(member, key)]))
}
