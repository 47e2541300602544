import { entriesOf, objectFrom } from '../dialects/json/value.ts'
import { HeaderList } from '../model/headers.ts'
import type { HeaderValues } from '../model/mapping.ts'

/** A copy in which `name` has this value. */
export function withMember<T>(members: Record<string, T> | undefined, name: string, value: T): Record<string, T> {
  return objectFrom([...entriesOf(members ?? {}), [name, value]])
}

/** A copy in which this is the only pattern for the header, however its name was spelled before. */
export function withHeaderPattern<T>(
  patterns: Record<string, T> | undefined,
  name: string,
  pattern: T,
): Record<string, T> {
  const others = entriesOf(patterns ?? {}).filter(([other]) => other.toLowerCase() !== name.toLowerCase())
  return objectFrom([...others, [name, pattern]])
}

/** A copy with more values for a header. A message has one content type, so that header is replaced. */
export function withHeaderValues(headers: HeaderValues | undefined, name: string, values: string[]): HeaderValues {
  const before = HeaderList.from(headers)
  const kept = name.toLowerCase() === 'content-type' ? before.without(name) : before
  return kept.concat(HeaderList.from({ [name]: values })).toJSON()
}
