import { printJson } from '../dialects/json/print.ts'
import type { Stub } from '../model/mapping.ts'

const SECRET_WORDS =
  'password|passwd|(?:client[_-]?)?secret|(?:(?:access|refresh|id|auth|session)[_-]?)?token|api[_-]?key|private[_-]?key'
const SECRET_NAME = new RegExp(`^(?:(?:proxy-)?authorization|(?:set-)?cookie|(?:x-[\\w-]*?)?(?:${SECRET_WORDS}))$`, 'i')
// A member of JSON (which may itself be inside a JSON string), a form field or an XML element, with a value.
const SECRET_FIELD = new RegExp(
  String.raw`"(${SECRET_WORDS})\\?"\s*:\s*\\?"[^"\\]|[?&"](${SECRET_WORDS})=[^&"\s]|<(?:\w+:)?(${SECRET_WORDS})>[^<]`,
  'i',
)
const JWT = /\beyJ[\w-]{8,2000}\.eyJ/

/** Where a stub holds what looks like a credential, in words. The values are never given. */
export function credentialsIn({ request, response }: Stub, responseBody: string): string[] {
  const { url, urlPath, bodyPatterns, basicAuthCredentials } = request
  return [
    ...secretNames(request.headers).map((name) => `the request header ${name}`),
    ...secretNames(request.queryParameters).map((name) => `the query parameter ${name}`),
    ...secretNames(request.formParameters).map((name) => `the form field ${name}`),
    ...withValues(request.cookies).map((name) => `the cookie ${name}`),
    ...(basicAuthCredentials ? ['basicAuthCredentials'] : []),
    ...secretIn(url ?? urlPath ?? '', 'the URL'),
    ...secretIn(printJson(bodyPatterns ?? []), 'the request body'),
    ...secretNames(response.headers).map((name) => `the response header ${name}`),
    ...secretIn(`"${responseBody}`, 'the response body'),
  ]
}

function secretNames(named: Record<string, object | string> | undefined): string[] {
  return withValues(named).filter((name) => SECRET_NAME.test(name))
}

function withValues(named: Record<string, object | string> = {}): string[] {
  return Object.entries(named).flatMap(([name, value]) => (typeof value === 'object' && 'absent' in value ? [] : name))
}

function secretIn(text: string, place: string): string[] {
  const field = SECRET_FIELD.exec(text)?.slice(1).find(Boolean)
  if (field) return [`${field} in ${place}`]
  return JWT.test(text) ? [`a JWT in ${place}`] : []
}
