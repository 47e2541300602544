import { keysOf } from '../../dialects/json/value.ts'
import { HeaderList } from '../headers.ts'
import {
  type ChunkedDribbleDelay,
  type DelayDistribution,
  FAULTS,
  type HeaderValues,
  type ResponseDefinition,
} from '../mapping.ts'
import { listOf, readMembers } from './collections.ts'
import { jsonObject, jsonValue } from './json.ts'
import { keepFirst, object, tagged } from './object.ts'
import { either, Reader } from './reader.ts'
import { excerpt, hasMembers, type Reading } from './reading.ts'
import { base64, choice, decimal, flag, integer, strictText, text } from './scalars.ts'

/** Checks the shape of a response definition and gives it as WireMock echoes it. */
export function readResponseDefinition(input: unknown): ResponseDefinition {
  return responseDefinition.parse(input)
}

const statusCode = integer.withSchema({ minimum: 100, maximum: 999 }).refine((code, reading) => {
  // Clients in typed languages send 0 for a status that was never set.
  if (code <= 0) return undefined
  return code >= 100 && code <= 999 ? code : reading.expected('a status code from 100 to 999', code)
})

const status = either(
  (input) => typeof input === 'string' && input.includes('{{'),
  strictText.withSchema({ pattern: '\\{\\{' }),
  statusCode,
)

const HEADER_NAME = /^[-!#$%&'*+.^_`|~0-9A-Za-z]+$/

const headerValue = either(
  Array.isArray,
  listOf(strictText).refine((values, reading) =>
    values.length > 1 ? values : (values[0] ?? reading.refuse('a header needs at least one value')),
  ),
  strictText,
)

function readHeaders(input: unknown, reading: Reading): HeaderValues | undefined {
  // WireMock takes any list for no headers, and PHP's clients write an empty object as an empty list.
  if (Array.isArray(input)) {
    if (input.length > 0) reading.warn('a list of headers has no effect; write { "Name": "value" }')
    return {}
  }
  const names = hasMembers(input) ? keysOf(input) : []
  for (const name of names.filter((name) => !HEADER_NAME.test(name))) {
    reading.warn(`"${excerpt(name)}" cannot be sent as a header name; use letters, digits and hyphens`, name)
  }
  const headers = readMembers(input, reading, headerValue.read)
  const repeatsAName = names.length > 1 && new Set(names.map((name) => name.toLowerCase())).size < names.length
  return headers && repeatsAName ? HeaderList.from(headers).toJSON() : headers
}

const headerValues = new Reader(readHeaders, (definitions) => ({
  type: 'object',
  propertyNames: { pattern: HEADER_NAME.source },
  additionalProperties: headerValue.describe(definitions),
}))

/** A distribution as it is written, where a number that is left out means 0. */
type Written<Type> = Partial<Extract<DelayDistribution, { type: Type }>> & { type: Type }

export const delayDistribution = tagged<DelayDistribution>('type', {
  uniform: object<Written<'uniform'>>(
    {
      type: choice(['uniform']).about('Any delay within a range is equally likely.'),
      lower: integer.about('The shortest delay, in milliseconds.'),
      upper: integer.about('The longest delay, in milliseconds.'),
    },
    { required: ['type'] },
  ).refine(({ type, lower = 0, upper = 0 }) => ({ type, lower, upper })),
  lognormal: object<Written<'lognormal'>>(
    {
      type: choice(['lognormal']).about('Most delays are near the median, and a few are much longer.'),
      median: decimal.about('The typical delay, in milliseconds.'),
      sigma: decimal.about('The spread; 0.1 is narrow and 1 is wide.'),
      maxValue: decimal.about('The longest delay, in milliseconds.'),
    },
    { required: ['type'] },
  ).refine(({ type, median = 0, sigma = 0, ...cap }, reading) =>
    (cap.maxValue ?? median) < median
      ? reading.refuse(`\`maxValue\` must not be below the median, ${median}`, 'maxValue')
      : { type, median, sigma, ...cap },
  ),
  fixed: object<Written<'fixed'>>(
    { type: choice(['fixed']).about('Always the same delay.'), milliseconds: integer.about('The delay.') },
    { required: ['type'] },
  ).refine(({ type, milliseconds = 0 }) => ({ type, milliseconds })),
})

const BODY_KEYS = ['body', 'jsonBody', 'base64Body'] as const

const body = new Reader<string>(
  (input, reading) =>
    typeof input === 'object' && (Array.isArray(input) || hasMembers(input))
      ? reading.expected('a string', input, '; for JSON, use `jsonBody`')
      : text.read(input, reading),
  text.describe,
)

function normalise(response: ResponseDefinition, reading: Reading): ResponseDefinition {
  keepFirst(response, BODY_KEYS, reading)
  if (response.transformers?.length === 0) delete response.transformers
  if (response.transformerParameters && keysOf(response.transformerParameters).length === 0) {
    delete response.transformerParameters
  }
  if (response.fromConfiguredStub) delete response.fromConfiguredStub
  return response.status === undefined ? { status: 200, ...response } : response
}

export const responseDefinition = object<ResponseDefinition>(
  {
    status: status.about('The status code, or a template that gives one. The default is 200.'),
    statusMessage: text.about('The reason phrase after the status code.'),
    headers: headerValues.about('The headers to send. A list repeats the header.'),
    body: body.about('The body, as text.'),
    jsonBody: jsonValue.about('The body, as JSON.'),
    base64Body: base64.about('The body, as bytes in base64.'),
    bodyFileName: text.about('The file under `__files` that holds the body.'),
    fixedDelayMilliseconds: integer.about('How long to wait before answering.'),
    delayDistribution: delayDistribution.about('A delay that is drawn anew for each reply.'),
    chunkedDribbleDelay: object<ChunkedDribbleDelay>(
      {
        numberOfChunks: integer.about('How many pieces to send.'),
        totalDuration: integer.about('How long to take over all of them, in milliseconds.'),
      },
      { required: ['numberOfChunks', 'totalDuration'] },
    ).about('Sends the body slowly, in pieces.'),
    fault: choice(FAULTS).about('Breaks the connection instead of answering.'),
    proxyBaseUrl: text.about('Passes the request on to this URL, followed by its own path and query.'),
    proxyUrlPrefixToRemove: text.about('What to take off the start of the path before passing the request on.'),
    additionalProxyRequestHeaders: headerValues.about('Headers to add to the request that is passed on.'),
    removeProxyRequestHeaders: listOf(text).about('Headers to leave out of the request that is passed on.'),
    transformers: listOf(text.withSchema({ examples: ['response-template'] })).about('The transformers to apply.'),
    transformerParameters: jsonObject.about('What transformers are given; `parameters` in a template.'),
    fromConfiguredStub: flag.withSchema({ doNotSuggest: true }).about('False only in the journal, for a miss.'),
  },
  { ignored: ['originalRequest', 'proxyResponse', 'proxyUrl', 'textBody', 'byteBody', 'byteBodyIfBinary'] },
).refine(normalise)
