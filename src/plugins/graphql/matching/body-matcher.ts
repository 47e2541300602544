import type { DocumentNode } from 'graphql'
import { compileJsonEquality, isPlaceholder, type JsonEquality } from '../../../dialects/json/equality.ts'
import { isOptionalMember } from '../../../dialects/json/placeholders.ts'
import { printIndentedJson, printJson } from '../../../dialects/json/print.ts'
import { isJsonObject, type JsonObject, type JsonValue, memberOf } from '../../../dialects/json/value.ts'
import type { PreparedMatcher } from '../../../model/custom-matcher.ts'
import type { MockRequest, RequestView } from '../../../model/request.ts'
import { JSON_BODY } from '../../../model/request-views.ts'
import { ENVELOPE } from '../envelope.ts'
import { BODY_MATCHER } from '../names.ts'
import { parseQuery } from '../query/parse-query.ts'
import { attempt, Refusal } from '../query/refusal.ts'
import { REQUESTED_DOCUMENT } from '../query/requested-operation.ts'
import { indexKeyOf, keySubject, OPEN, OPTIONAL } from './index-key.ts'
import { type Description, sideBySide } from './side-by-side.ts'
import { printSorted } from './sorted-document.ts'
import { fromJson, listValue, objectValue, type Value } from './value.ts'

/** The three members of a request's body, with null for one that is left out. */
interface Body {
  query: string
  operationName: JsonValue
  variables: JsonValue
}

/** Of a larger request, only the hint says anything about the variables. */
const MAX_SHOWN_BYTES = 256 * 1024

const NO_BODY = Refusal.saying('This matcher reads only a JSON body that has a `query`.')

const SORTED_BODY: RequestView<Body | Refusal> = {
  read(request) {
    const body = request.view(JSON_BODY)
    const query = isJsonObject(body) ? memberOf(body, 'query') : undefined
    if (!isJsonObject(body) || typeof query !== 'string') return NO_BODY
    // The other stubs' parse serves, unless they found their query elsewhere, as in the URL of a GET.
    const envelope = request.view(ENVELOPE)
    const isShared = typeof envelope !== 'string' && envelope.query === query
    const document = isShared ? request.view(REQUESTED_DOCUMENT) : attempt(() => parseQuery(query))
    if (document instanceof Refusal) return document
    const [operationName = null, variables = null] = [memberOf(body, 'operationName'), memberOf(body, 'variables')]
    return { query: printSorted(document), operationName, variables }
  },
}

const SUBJECT: RequestView<Value | undefined> = {
  read(request) {
    const body = request.view(SORTED_BODY)
    return body instanceof Refusal ? undefined : subjectOf(body, fromJson)
  },
}

/** Takes a JSON body with the same document, variables and operation name, as WireMock's GraphQL extension does. */
export class BodyMatcher implements PreparedMatcher {
  readonly indexKey: PreparedMatcher['indexKey']
  readonly #expected: Body
  readonly #variables: JsonEquality

  /** Throws `DialectError` for a bad placeholder among the variables. */
  constructor(document: DocumentNode, variables: JsonObject | null, operationName: string | null) {
    this.#expected = { query: printSorted(document), operationName, variables }
    this.#variables = compileJsonEquality(variables)
    this.indexKey = indexKeyOf(BODY_MATCHER, subjectOf(this.#expected, withGaps), (request) => request.view(SUBJECT))
  }

  matches(request: MockRequest): boolean {
    const actual = request.view(SORTED_BODY)
    return (
      !(actual instanceof Refusal) &&
      actual.operationName === this.#expected.operationName &&
      actual.query === this.#expected.query &&
      this.#variables.matches(actual.variables)
    )
  }

  describe(request: MockRequest): Description {
    const actual = request.view(SORTED_BODY)
    const expected = linesOf(this.#expected)
    if (actual instanceof Refusal)
      return { expected: expected.join('\n'), actual: '(no usable query)', hint: String(actual) }
    const isLarge = request.body.length > MAX_SHOWN_BYTES && actual.variables !== null
    const found = isLarge
      ? [...linesOf({ ...actual, variables: null }), 'variables: (too large to show)']
      : linesOf(actual)
    return { ...sideBySide(expected, found), hint: this.#hint(actual) }
  }

  #hint({ query, operationName, variables }: Body): string | undefined {
    const expected = this.#expected
    if (query !== expected.query) return 'The queries differ.'
    if (operationName !== expected.operationName) {
      return `\`operationName\` should be ${shown(expected.operationName ?? undefined)}, but is ${shown(operationName ?? undefined)}.`
    }
    if (expected.variables === null && variables !== null) {
      return 'The stub has no `variables`, so the request may have none either, not even `{}`.'
    }
    const [first] = this.#variables.differences(variables)
    return (
      first && `\`variables${first.path.slice(1)}\` should be ${shown(first.expected)}, but is ${shown(first.actual)}.`
    )
  }
}

function subjectOf({ query, operationName, variables }: Body, read: (json: JsonValue) => Value): Value {
  return keySubject(`${printJson(operationName)} ${query}`, read(variables))
}

/** A stub's variables, with a gap for each placeholder. */
function withGaps(json: JsonValue): Value {
  if (Array.isArray(json)) return listValue(json.map(withGaps))
  if (isJsonObject(json)) return objectValue(Object.keys(json), (name) => withGaps(json[name] as JsonValue))
  if (isOptionalMember(json)) return OPTIONAL
  return isPlaceholder(json) ? OPEN : fromJson(json)
}

function linesOf({ query, operationName, variables }: Body): string[] {
  return [
    ...(operationName === null ? [] : [`operationName: ${printJson(operationName)}`]),
    ...query.split('\n'),
    ...(variables === null ? [] : `variables: ${printIndentedJson(variables)}`.split('\n')),
  ]
}

function shown(value: JsonValue | undefined): string {
  return value === undefined ? 'left out' : printJson(value)
}
