import type { RecordSpec } from '../recording.ts'
import { listOf, readMembers } from './collections.ts'
import { jsonObject } from './json.ts'
import { object } from './object.ts'
import { normaliseRequest, requestFields } from './read-request-pattern.ts'
import { jsonEqualityOptions } from './read-value-pattern.ts'
import { Reader } from './reader.ts'
import { choice, flag, size, text, uuid } from './scalars.ts'

/** Checks what to record. Size thresholds come back as numbers of bytes; what is left out stays left out. */
export function readRecordSpec(input: unknown): RecordSpec {
  return recordSpec.parse(input)
}

type Part<K extends keyof RecordSpec> = NonNullable<RecordSpec[K]>

const capturedHeader = object<{ caseInsensitive?: boolean }>({ caseInsensitive: flag })

const capturedHeaders = new Reader<Part<'captureHeaders'>>(
  (input, reading) => readMembers(input, reading, (options) => capturedHeader.read(options ?? {}, reading)),
  (definitions) => ({ type: 'object', additionalProperties: capturedHeader.describe(definitions) }),
)

const requestBodyPattern = object<Partial<Part<'requestBodyPattern'>>>({
  matcher: choice(['auto', 'equalTo', 'equalToJson', 'equalToXml']),
  caseInsensitive: flag,
  ...jsonEqualityOptions,
}).refine((pattern): Part<'requestBodyPattern'> => ({ matcher: 'auto', ...pattern }))

const recordSpec = object<RecordSpec>(
  {
    targetBaseUrl: text,
    filters: object<Part<'filters'>>(
      { ...requestFields, ids: listOf(uuid), allowNonProxied: flag },
      { aliases: { basicAuth: 'basicAuthCredentials' }, lenient: true },
    ).refine(normaliseRequest),
    captureHeaders: capturedHeaders,
    requestBodyPattern,
    extractBodyCriteria: object<Part<'extractBodyCriteria'>>({ textSizeThreshold: size, binarySizeThreshold: size }),
    outputFormat: choice(['FULL', 'IDS'], { anyCase: true }),
    persist: flag,
    repeatsAsScenarios: flag,
    transformers: listOf(text),
    transformerParameters: jsonObject,
  },
  // The name under which WireMock's Java client sends it.
  { aliases: { requestBodyPatternFactory: 'requestBodyPattern' } },
)
