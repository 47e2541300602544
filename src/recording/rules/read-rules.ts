import type { JsonObject, JsonValue } from '../../dialects/json/value.ts'
import { listOf } from '../../model/read/collections.ts'
import { jsonObject, jsonValue } from '../../model/read/json.ts'
import { keepFirst, object } from '../../model/read/object.ts'
import { requestFields } from '../../model/read/read-request-pattern.ts'
import { Reader } from '../../model/read/reader.ts'
import { choice, strictText } from '../../model/read/scalars.ts'
import { type RequestPattern, URL_KEYS } from '../../model/request-pattern.ts'
import { DUPLICATE_POLICIES, type DuplicatePolicy } from '../batch.ts'
import { isToken } from '../names.ts'

/** A rule's patterns are read later, once their macros have been looked at. */
export interface WrittenRule {
  filter?: { request?: JsonObject }
  template: { request?: JsonObject }
}

export interface WrittenRules {
  duplicatePolicy?: DuplicatePolicy
  copiedHeaderNames?: string[]
  stubTemplateTransformationRules?: WrittenRule[]
}

/** Settings of WireMock Cloud's importer that have no meaning for a recording. */
const FOREIGN = ['basePath', 'prefer400ForInvalidRequestBody', 'useJsonSchemas', 'generateDefaultStubs', 'syncTimeout']

const foreign = new Reader<never>(
  (_, reading) => reading.warn('this setting is not supported, and is ignored'),
  jsonValue.describe,
)

const policy = choice(DUPLICATE_POLICIES, { anyCase: true })
// The import API's spellings are ALWAYS_OVERWRITE and ALWAYS_CREATE_NEW.
const duplicatePolicy = strictText.refine((word, reading) => policy.read(word.replace(/^always_/i, ''), reading))

const headerName = strictText.refine((name, reading) =>
  isToken(name) ? name : reading.expected('the name of one header', name),
)

const NO_RESPONSE = 'a rule can neither test nor change the response'
const IN_THE_REQUEST = Object.fromEntries(
  Object.keys(requestFields).map((name) => [name, 'it belongs inside `request`']),
)

const holder = object<{ request?: JsonObject }>(
  { request: jsonObject },
  { advice: { ...IN_THE_REQUEST, response: NO_RESPONSE } },
)

const rule = object<WrittenRule>(
  { filter: holder, template: holder },
  { required: ['template'], advice: { request: 'it belongs inside `filter` or `template`', response: NO_RESPONSE } },
)

export const rulesFile = object<{ import: WrittenRules }>(
  {
    import: object<WrittenRules>({
      duplicatePolicy,
      copiedHeaderNames: listOf(headerName),
      stubTemplateTransformationRules: listOf(rule),
      ...Object.fromEntries(FOREIGN.map((name) => [name, foreign])),
    }),
  },
  { required: ['import'], ignored: ['$schema'] },
)

/** Unlike a stub's pattern, a rule's gets no method that it does not name, which would replace the recorded one. */
export const rulePattern = object<RequestPattern>(requestFields, {
  aliases: { basicAuth: 'basicAuthCredentials' },
}).refine((pattern, reading) => {
  keepFirst(pattern, URL_KEYS, reading)
  return pattern
})

/** A plain string may stand for the matcher of `host`. */
export function withHostMatcher(pattern: JsonObject): JsonValue {
  return typeof pattern.host === 'string' ? { ...pattern, host: { equalTo: pattern.host } } : pattern
}
