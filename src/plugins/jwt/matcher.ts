import { printIndentedJson } from '../../dialects/json/print.ts'
import {
  entriesOf,
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  keysOf,
  memberOf,
  objectFrom,
} from '../../dialects/json/value.ts'
import { rethrowWithin } from '../../engine/stub-compiler.ts'
import { compileRequestPattern } from '../../matching/compile-request-pattern.ts'
import type { PreparedMatcher } from '../../model/custom-matcher.ts'
import { jsonObject } from '../../model/read/json.ts'
import { object } from '../../model/read/object.ts'
import { requestPattern } from '../../model/read/read-request-pattern.ts'
import { flag } from '../../model/read/scalars.ts'
import type { MockRequest } from '../../model/request.ts'
import type { RequestPattern } from '../../model/request-pattern.ts'
import type { InnerServices } from '../../model/services.ts'
import { nonEmptyText, refuse } from '../keys/key-pairs.ts'
import { parsePublicKey } from '../keys/pem.ts'
import type { JwtKey } from './signatures.ts'
import { TOKEN } from './token.ts'
import { createVerifier } from './verifier.ts'

interface Parameters {
  header?: JsonObject
  payload?: JsonObject
  request?: RequestPattern
  verify?: boolean
  secret?: string
  publicKey?: string
}

// A misspelt `verify` must not pass for a stub that checks nothing, so unknown parameters are refused.
const parameters = object<Parameters>({
  header: jsonObject,
  payload: jsonObject,
  request: requestPattern,
  verify: flag,
  secret: nonEmptyText,
  publicKey: nonEmptyText,
})

export async function prepareJwtMatcher(input: JsonObject): Promise<PreparedMatcher> {
  const given = parameters.parse(input)
  const { header, payload } = given
  const keys = keysAmong(given)
  const verifier = given.verify ? createVerifier(keys) : undefined
  const pattern =
    given.request &&
    (await compileRequestPattern(given.request, { matchers: new Map() }).catch(rethrowWithin('/request')))

  /** Why the request does not match; undefined if it does. */
  function objection(request: MockRequest, services: InnerServices): string | undefined {
    const token = request.view(TOKEN)
    if (!header && !payload && !verifier)
      return 'The matcher has no `header`, `payload` or `verify`, so it never matches.'
    if (!token) return 'The request has no Authorization header.'
    if (!hasMembers(token.header, header) || !hasMembers(token.payload, payload)) return 'The token has other claims.'
    if (pattern && !pattern.matches(request, services)) return "The request does not match the matcher's `request`."
    const fault = verifier?.(token, services)
    return fault && `The token is not valid: ${fault}.`
  }

  return {
    matches: (request, services) => objection(request, services) === undefined,
    describe(request, services) {
      const token = request.view(TOKEN)
      const actual = {
        header: header && sameMembers(token?.header, header),
        payload: payload && sameMembers(token?.payload, payload),
      }
      return {
        expected: printIndentedJson({ header, payload }),
        actual: printIndentedJson(actual),
        hint: objection(request, services),
      }
    },
    indexKey: indexKeyOf(payload),
  }
}

function keysAmong({ verify, secret, publicKey }: Parameters): JwtKey[] {
  const parsed =
    publicKey && (parsePublicKey(publicKey) ?? refuse('publicKey', 'expected a public key or a certificate in PEM'))
  const keys = [secret, parsed].filter((key): key is JwtKey => Boolean(key))
  if (keys.length > 0 && !verify) refuse(secret ? 'secret' : 'publicKey', 'a key is used only with "verify": true')
  return keys
}

function hasMembers(actual: JsonObject = {}, expected: JsonObject = {}): boolean {
  return entriesOf(expected).every(([name, value]) => isSame(memberOf(actual, name), value))
}

/** As Jackson compares trees: stricter than `equalToJson`, since `1` and `1.0` differ. */
function isSame(actual: JsonValue | undefined, expected: JsonValue): boolean {
  if (Array.isArray(expected)) {
    return (
      Array.isArray(actual) &&
      actual.length === expected.length &&
      expected.every((item, at) => isSame(actual[at], item))
    )
  }
  if (isJsonObject(expected)) {
    return isJsonObject(actual) && keysOf(actual).length === keysOf(expected).length && hasMembers(actual, expected)
  }
  if (!isJsonNumber(expected) || !isJsonNumber(actual)) return actual === expected
  const hasInteger = [actual, expected].some((number) => /^-?\d+$/.test(String(number)))
  return hasInteger ? String(actual) === String(expected) : Number(actual) === Number(expected)
}

/** Only the members that the stub asks about: the others may be personal, and would end up in the log. */
function sameMembers(actual: JsonObject = {}, expected: JsonObject): JsonObject {
  return objectFrom(
    keysOf(expected).flatMap((name) =>
      Object.hasOwn(actual, name) ? [[name, actual[name] as JsonValue] as const] : [],
    ),
  )
}

function indexKeyOf(payload: JsonObject = {}): PreparedMatcher['indexKey'] {
  const [claim, value] = entriesOf(payload).find(([, member]) => typeof member === 'string') ?? []
  if (claim === undefined) return undefined
  const of = (request: MockRequest): string[] =>
    [memberOf(request.view(TOKEN)?.payload ?? {}, claim)].filter((found) => typeof found === 'string')
  return { name: `JWT claim ${claim}`, value: value as string, of }
}
