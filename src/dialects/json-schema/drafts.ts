import { isJsonObject, type JsonValue } from '../json/value.ts'

const DRAFTS = { V4: 4, V6: 6, V7: 7, V201909: 2019, V202012: 2020 } as const
const DRAFT_IN_URI = /json-schema\.org\/(?:draft-0([467])|draft\/(2019-09|2020-12))\/schema/

export type JsonSchemaVersion = keyof typeof DRAFTS

/** The draft as a number, so that later drafts compare as greater. */
export function draftOf(schema: JsonValue, version: JsonSchemaVersion): number {
  const uri = isJsonObject(schema) ? schema.$schema : undefined
  const [, numbered, dated] = (typeof uri === 'string' && DRAFT_IN_URI.exec(uri)) || []
  return Number.parseInt(numbered ?? dated ?? '', 10) || DRAFTS[version]
}
