import { entriesOf, objectFrom } from '../dialects/json/value.ts'
import type { MatcherFactory } from '../model/custom-matcher.ts'
import type { Problem } from '../model/errors.ts'
import type { MultiValuePattern, RequestPattern } from '../model/request-pattern.ts'
import { CompiledPattern } from './compiled-pattern.ts'
import {
  compileCookies,
  compileEach,
  compileHeaders,
  compileNamed,
  compileValueCondition,
} from './conditions/compile-value-conditions.ts'
import type { Condition } from './conditions/condition.ts'
import { compileCustomCondition } from './conditions/custom-condition.ts'
import {
  BASIC_AUTH,
  BODY,
  CLIENT_IP,
  formParameter,
  HOST,
  PORT,
  pathParameter,
  queryParameter,
  SCHEME,
} from './conditions/fields.ts'
import { methodCondition } from './conditions/method-condition.ts'
import { compileMultipartCondition } from './conditions/multipart-condition.ts'
import { compileUrlCondition } from './conditions/url-condition.ts'
import { Site } from './site.ts'
import type { Field } from './values/value-matcher.ts'

export type { CompiledPattern }

const NO_WARNINGS: readonly Problem[] = []

/**
 * Prepares a pattern whose shape has been checked. Throws an InvalidInputError with every regular expression, path,
 * document or date in it that cannot be used; its pointers are relative to the pattern.
 */
export async function compileRequestPattern(
  pattern: RequestPattern,
  { matchers }: { matchers: ReadonlyMap<string, MatcherFactory> },
): Promise<CompiledPattern> {
  const site = new Site()
  // In the order in which they are tried and indexed: the cheap ones first.
  const conditions: Condition[] = []
  const add = async (field: Field, value: MultiValuePattern, key: keyof RequestPattern): Promise<void> => {
    conditions.push(await compileValueCondition(field, value, site.at(key)))
  }

  const url = compileUrlCondition(pattern, site)
  const template = url?.template
  const { pathParameters, scheme, host, port, clientIp, queryParameters, headers, cookies } = pattern
  const {
    basicAuthCredentials: credentials,
    formParameters,
    bodyPatterns,
    multipartPatterns = [],
    customMatcher,
  } = pattern

  if (template && pathParameters) {
    conditions.push(
      ...(await compileNamed((name) => pathParameter(name, template), pathParameters, site.at('pathParameters'))),
    )
  }
  if (scheme !== undefined) await add(SCHEME, { equalTo: scheme }, 'scheme')
  if (host) await add(HOST, host, 'host')
  if (port !== undefined) await add(PORT, { equalTo: String(port) }, 'port')
  if (clientIp) await add(CLIENT_IP, clientIp, 'clientIp')
  if (queryParameters)
    conditions.push(...(await compileNamed(queryParameter, queryParameters, site.at('queryParameters'))))
  if (headers)
    conditions.push(
      ...(await compileHeaders(credentials ? withoutAuthorization(headers) : headers, site.at('headers'))),
    )
  if (credentials) {
    const token = Buffer.from(`${credentials.username}:${credentials.password}`).toString('base64')
    await add(BASIC_AUTH, { equalTo: `Basic ${token}` }, 'basicAuthCredentials')
  }
  if (cookies) conditions.push(...(await compileCookies(cookies, site.at('cookies'))))
  if (formParameters) conditions.push(...(await compileNamed(formParameter, formParameters, site.at('formParameters'))))
  if (bodyPatterns) conditions.push(...(await compileEach(BODY, bodyPatterns, site.at('bodyPatterns'))))
  for (const [at, part] of multipartPatterns.entries()) {
    conditions.push(await compileMultipartCondition(part, site.at('multipartPatterns').at(at)))
  }
  if (customMatcher) conditions.push(await compileCustomCondition(customMatcher, matchers, site.at('customMatcher')))

  site.throwIfRefused()
  const warnings = site.warnings.length > 0 ? site.warnings : NO_WARNINGS
  return new CompiledPattern(pattern, warnings, methodCondition(pattern.method), url, conditions)
}

/** Credentials take the place of a pattern for that header. */
function withoutAuthorization(headers: Record<string, MultiValuePattern>): Record<string, MultiValuePattern> {
  return objectFrom(entriesOf(headers).filter(([name]) => name !== 'Authorization'))
}
