import { DialectError } from '../../dialects/dialect-error.ts'
import { printIndentedJson } from '../../dialects/json/print.ts'
import { entriesOf, memberOf } from '../../dialects/json/value.ts'
import { compileJavaRegex } from '../../dialects/regex/java-regex.ts'
import type { MethodPattern, MultiValuePattern, RequestPattern } from '../../model/request-pattern.ts'
import type { TestRequest } from './views.ts'

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']
const ANY_SEGMENT = '1'

/** A start for the test panel: a request that meets those conditions of a pattern that spell a value out. */
export function sampleRequest(pattern: RequestPattern): TestRequest {
  const [bodyPattern] = pattern.bodyPatterns ?? []
  const binary = bodyPattern && 'binaryEqualTo' in bodyPattern ? bodyPattern.binaryEqualTo : undefined
  const form = encodePairs(samplesOf(pattern.formParameters))
  const graphql = graphqlBody(pattern)
  const body = binary ?? graphql ?? pattern.bodyPatterns?.flatMap(valuesFor)[0] ?? form
  const type = graphql ? 'application/json' : form && 'application/x-www-form-urlencoded'
  const query = pattern.url === undefined ? encodePairs(samplesOf(pattern.queryParameters)) : ''
  return {
    method: sampleMethod(pattern.method, body !== ''),
    url: samplePath(pattern) + (query && `?${query}`),
    headers: sampleHeaders(pattern, type)
      .map(([name, value]) => `${name}: ${value}`)
      .join('\n'),
    body,
    isBase64: binary !== undefined,
  }
}

function sampleMethod(method: MethodPattern = 'ANY', hasBody = false): string {
  if (method === 'ANY') return hasBody ? 'POST' : 'GET'
  if (typeof method === 'string') return method
  return ('oneOf' in method ? method.oneOf[0] : METHODS.find((name) => !method.noneOf.includes(name))) ?? 'GET'
}

function samplePath(pattern: RequestPattern): string {
  const { url, urlPath, urlPathTemplate, urlPattern, urlPathPattern, pathParameters = {} } = pattern
  const regex = urlPattern ?? urlPathPattern
  const filled = urlPathTemplate?.replace(/\{([^}]+)\}/g, (_, name: string) => {
    const wanted = memberOf(pathParameters, name)
    return encodeURIComponent((wanted && valuesFor(wanted)[0]) || ANY_SEGMENT)
  })
  return url ?? urlPath ?? filled ?? ((regex && sampleMatch(regex)) || '/')
}

function sampleHeaders({ headers, cookies, basicAuthCredentials }: RequestPattern, type: string): string[][] {
  const pairs = samplesOf(headers)
  const crumbs = samplesOf(cookies).map((pair) => pair.join('='))
  if (crumbs.length > 0) pairs.push(['Cookie', crumbs.join('; ')])
  if (basicAuthCredentials) {
    const { username, password } = basicAuthCredentials
    pairs.push(['Authorization', `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`])
  }
  if (type && !pairs.some(([name]) => name.toLowerCase() === 'content-type')) pairs.push(['Content-Type', type])
  return pairs
}

/** The GraphQL matchers name their parameters as a request does. */
function graphqlBody({ customMatcher }: RequestPattern): string | undefined {
  const { query, variables, operationName } = customMatcher?.parameters ?? {}
  return typeof query === 'string' ? printIndentedJson({ query, variables, operationName }) : undefined
}

function samplesOf(patterns: Record<string, MultiValuePattern> = {}): [name: string, value: string][] {
  return entriesOf(patterns).flatMap(([name, pattern]) =>
    valuesFor(pattern).map((value): [string, string] => [name, value]),
  )
}

function valuesFor(pattern: MultiValuePattern): string[] {
  if ('equalTo' in pattern) return [pattern.equalTo]
  if ('contains' in pattern) return [pattern.contains]
  if ('equalToXml' in pattern) return [pattern.equalToXml]
  if ('matches' in pattern) return [sampleMatch(pattern.matches)]
  if ('hasExactly' in pattern) return pattern.hasExactly.flatMap(valuesFor)
  if ('includes' in pattern) return pattern.includes.flatMap(valuesFor)
  if (!('equalToJson' in pattern)) return []
  return [typeof pattern.equalToJson === 'string' ? pattern.equalToJson : printIndentedJson(pattern.equalToJson)]
}

/** The fixed start of a regex, completed where a digit or a letter is all that it takes. */
function sampleMatch(source: string): string {
  try {
    const regex = compileJavaRegex(source)
    const guesses = ['', ANY_SEGMENT, 'a'].map((ending) => regex.literalPrefix + ending)
    return guesses.find((guess) => regex.matches(guess)) ?? regex.literalPrefix
  } catch (error) {
    if (error instanceof DialectError) return ''
    throw error
  }
}

function encodePairs(pairs: [string, string][]): string {
  return new URLSearchParams(pairs).toString().replaceAll('+', '%20')
}
