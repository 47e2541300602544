import type { DocumentNode } from 'graphql'
import { JsonSyntaxError, parseJson } from '../../../dialects/json/parse.ts'
import { type JsonObject, keysOf } from '../../../dialects/json/value.ts'
import type { PreparedMatcher } from '../../../model/custom-matcher.ts'
import { InvalidInputError, type Problem, pointerTo } from '../../../model/errors.ts'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import { jsonObject } from '../../../model/read/json.ts'
import { object } from '../../../model/read/object.ts'
import { excerpt, Reading } from '../../../model/read/reading.ts'
import { strictText } from '../../../model/read/scalars.ts'
import { fragmentsOf, operationsOf, variablesIn } from '../query/document.ts'
import { checkExpansion } from '../query/expansion.ts'
import { parseQuery } from '../query/parse-query.ts'
import { attempt, Refusal } from '../query/refusal.ts'
import { BodyMatcher } from './body-matcher.ts'
import { SemanticMatcher } from './semantic-matcher.ts'

interface BodyParameters {
  query?: DocumentNode
  variables?: JsonObject
  operationName?: string
}

const NO_QUERY = 'there is no `query`, so this never matches'

const query = strictText.refine((text, reading) => {
  const document = attempt(() => parseQuery(text))
  return document instanceof Refusal ? reading.refuse(`this query cannot be used: ${document}`) : document
})

const semanticParameters = object<{ query: DocumentNode; variables?: JsonObject }>(
  { query, variables: jsonObject },
  { required: ['query'], lenient: true },
)

const bodyFields = { query, variables: jsonObject, operationName: strictText }
const wholeBody = object<BodyParameters>(bodyFields, { lenient: true })

/** Older releases of WireMock's extension took the whole body as text. */
const expectedJson = strictText.refine((text, reading) => {
  try {
    return wholeBody.read(parseJson(text), reading)
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error
    return reading.refuse(`this is not JSON: ${error.message}`)
  }
})

const bodyParameters = object<BodyParameters & { expectedJson?: BodyParameters }>(
  { ...bodyFields, expectedJson },
  { lenient: true },
).refine(({ expectedJson, ...separate }): BodyParameters => ({ ...expectedJson, ...separate }))

/** @param reading Is warned of what does not keep the matcher from loading, but keeps it from doing what was meant. */
export function semanticMatcher(parameters: JsonObject, reading = new Reading()): PreparedMatcher {
  const { query, variables = {} } = semanticParameters.parse(parameters, reading)
  const problems = unknownVariables(query, keysOf(variables))
  if (operationsOf(query).length === 0) problems.push({ pointer: '/query', message: 'this has no query or mutation' })
  if (problems.length > 0) throw new InvalidInputError(problems)
  const fault = expansionFault(query)
  if (fault) reading.warn(fault, 'query')
  return fault ? neverMatching(fault) : new SemanticMatcher(query, variables)
}

export function bodyMatcher(parameters: JsonObject, reading = new Reading()): PreparedMatcher {
  const { query, variables = null, operationName = null } = bodyParameters.parse(parameters, reading)
  if (!query) reading.warn(NO_QUERY)
  return query ? new BodyMatcher(query, variables, operationName) : neverMatching(NO_QUERY)
}

// A misspelt name would leave the variable open, and the stub would take every value.
function unknownVariables(document: DocumentNode, names: readonly string[]): Problem[] {
  const known = names.length > 0 ? variablesIn(document) : new Set<string>()
  return names
    .filter((name) => !known.has(name))
    .map((name) => ({
      pointer: pointerTo('/variables', name),
      message: `the query has no variable $${excerpt(name)}${didYouMean(name, known)}`,
    }))
}

function expansionFault(document: DocumentNode): string | undefined {
  const outcome = attempt(() => checkExpansion(operationsOf(document), fragmentsOf(document)))
  return outcome instanceof Refusal ? `this never matches: ${outcome}` : undefined
}

function neverMatching(fault: string): PreparedMatcher {
  return {
    matches: () => false,
    describe: () => ({ expected: '(no usable query)', actual: '', hint: `In the stub, ${fault}` }),
  }
}
