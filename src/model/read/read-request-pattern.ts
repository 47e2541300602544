import { type MethodPattern, type MultipartPattern, type RequestPattern, URL_KEYS } from '../request-pattern.ts'
import { listOf, recordOf } from './collections.ts'
import { jsonObject } from './json.ts'
import { type Fields, keepFirst, object } from './object.ts'
import { bodyPattern, multiValuePattern, valuePattern } from './read-value-pattern.ts'
import { either } from './reader.ts'
import { excerpt, hasMembers, type Reading } from './reading.ts'
import { choice, integer, strictText, text } from './scalars.ts'

/** Checks the shape of a request pattern and gives it as WireMock echoes it. */
export function readRequestPattern(input: unknown): RequestPattern {
  return requestPattern.parse(input)
}

const methodName = strictText
  .withSchema({
    examples: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS', 'ANY'],
  })
  .refine((method, reading) => {
    if (!/^[A-Z_-]+$/.test(method))
      reading.warn(`clients do not send "${excerpt(method)}"; write a method in capitals, as in GET`)
    return method
  })

const methodChoice = object<{ oneOf?: string[]; noneOf?: string[] }>({
  oneOf: listOf(methodName).about('Any of these methods.'),
  noneOf: listOf(methodName).about('Any method but these.'),
})
  .withSchema({ minProperties: 1, maxProperties: 1 })
  .refine((lists, reading) =>
    Object.keys(lists).length === 1 ? (lists as MethodPattern) : reading.refuse('give either `oneOf` or `noneOf`'),
  )

const multipartPattern = object<MultipartPattern>(
  {
    name: text.about('A label for people. To match the name of a part, match its `Content-Disposition` header.'),
    fileName: text.about('The exact file name of the part.'),
    matchingType: choice(['ANY', 'ALL']).about('Whether one part (the default) or every part must match.'),
    headers: recordOf(multiValuePattern).about('A matcher for each header of the part.'),
    bodyPatterns: listOf(bodyPattern).about('Matchers for the body of the part. All must match.'),
  },
  { ignored: ['matchAny', 'matchAll'] },
)

export const requestFields: Fields<RequestPattern> = {
  method: either(hasMembers, methodChoice, methodName).about('The method in capitals, or `ANY`, which is the default.'),
  url: text.about('The exact path and query.'),
  urlPattern: text.about('A Java regular expression for the whole path and query.'),
  urlPath: text.about('The exact path, with any query.'),
  urlPathPattern: text.about('A Java regular expression for the whole path, with any query.'),
  urlPathTemplate: text.about('A path with variables, such as `/orders/{id}`, with any query.'),
  scheme: text.withSchema({ examples: ['http', 'https'] }).about('`http` or `https`.'),
  host: valuePattern.about('A matcher for the name in the `Host` header.'),
  port: integer.about('The port in the `Host` header.'),
  clientIp: valuePattern.about("A matcher for the client's address, or for `X-Forwarded-For` if it is sent."),
  pathParameters: recordOf(valuePattern).about('A matcher for each variable of `urlPathTemplate`.'),
  queryParameters: recordOf(multiValuePattern).about('A matcher for each query parameter.'),
  formParameters: recordOf(multiValuePattern).about('A matcher for each field of a URL-encoded form.'),
  headers: recordOf(multiValuePattern).about('A matcher for each header.'),
  cookies: recordOf(valuePattern).about('A matcher for each cookie.'),
  basicAuthCredentials: object<{ username: string; password: string }>(
    { username: text.about('The exact user name.'), password: text.about('The exact password.') },
    { required: ['username', 'password'] },
  ).about('The credentials in the `Authorization` header.'),
  bodyPatterns: listOf(bodyPattern).about('Matchers for the body. All must match.'),
  multipartPatterns: listOf(multipartPattern).about('Patterns for the parts of a multipart body. All must match.'),
  customMatcher: object<NonNullable<RequestPattern['customMatcher']>>(
    { name: text.about('The name of the matcher.'), parameters: jsonObject.about('What the matcher is given.') },
    { required: ['name'] },
  ).about('A matcher that an extension provides.'),
}

/** Keeps one form of URL, and fills in the method. */
export function normaliseRequest<T extends RequestPattern>(pattern: T, reading: Reading): T {
  keepFirst<RequestPattern>(pattern, URL_KEYS, reading)
  pattern.method ??= 'ANY'
  return pattern
}

const MATCH_THE_BODY = 'to match the body, use `bodyPatterns`'

export const requestPattern = object(requestFields, {
  aliases: { basicAuth: 'basicAuthCredentials' },
  ignored: ['name', 'expected', 'matcher', 'urlMatcher'],
  advice: { body: MATCH_THE_BODY, jsonBody: MATCH_THE_BODY, response: 'it belongs beside `request`, not inside it' },
}).refine(normaliseRequest)
