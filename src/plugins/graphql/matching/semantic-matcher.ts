import type { DocumentNode, OperationDefinitionNode } from 'graphql'
import { entriesOf, type JsonObject, memberOf } from '../../../dialects/json/value.ts'
import type { PreparedMatcher } from '../../../model/custom-matcher.ts'
import type { MockRequest, RequestView } from '../../../model/request.ts'
import { SEMANTIC_MATCHER } from '../names.ts'
import { type Fragments, fragmentsOf, operationsOf } from '../query/document.ts'
import { Refusal } from '../query/refusal.ts'
import { REQUESTED_OPERATION } from '../query/requested-operation.ts'
import { explainParts, linesOf } from './explain-parts.ts'
import { indexKeyOf, keySubject, OPEN } from './index-key.ts'
import { equalParts, normalise, type Part } from './normal-form.ts'
import { type Description, sideBySide } from './side-by-side.ts'
import { fromJson, listValue, type Value } from './value.ts'

interface NormalRequest {
  form: Part
  subject: Value
  operationName: string | undefined
  variable(name: string): Value | undefined
}

/** Stubs that agree in this many arguments are tried one by one. */
const MAX_INDEXED_ARGUMENTS = 256

const NORMAL_REQUEST: RequestView<NormalRequest | Refusal> = {
  read(request) {
    const requested = request.view(REQUESTED_OPERATION)
    if (requested instanceof Refusal) return requested
    const { operation, fragments, operationName, variables } = requested
    const values = new Map<string, Value>()
    const variable = (name: string): Value | undefined => {
      const json = memberOf(variables, name)
      if (json !== undefined && !values.has(name)) values.set(name, fromJson(json))
      return values.get(name)
    }
    const form = normalise(operation, fragments, variable)
    return { form, subject: subjectOf(form), operationName, variable }
  },
}

/** Takes the requests that run the same operation with the same arguments, however they are written. */
export class SemanticMatcher implements PreparedMatcher {
  readonly indexKey: PreparedMatcher['indexKey']
  readonly #operations: ExpectedOperation[]

  /** @param document Its operations have passed `checkExpansion`. */
  constructor(document: DocumentNode, variables: JsonObject) {
    const fixed = new Map(entriesOf(variables).map(([name, json]) => [name, fromJson(json)]))
    const fragments = fragmentsOf(document)
    this.#operations = operationsOf(document).map((operation) => new ExpectedOperation(operation, fragments, fixed))
    // A stub has one key at most, so one with several operations is tried for every request.
    this.indexKey = this.#select(undefined)?.indexKey()
  }

  matches(request: MockRequest): boolean {
    const actual = request.view(NORMAL_REQUEST)
    if (actual instanceof Refusal) return false
    return this.#select(actual.operationName)?.matches(actual) ?? false
  }

  describe(request: MockRequest): Description {
    const actual = request.view(NORMAL_REQUEST)
    const first = this.#operations[0] as ExpectedOperation
    if (actual instanceof Refusal) {
      return { expected: linesOf(first.openForm).join('\n'), actual: '(no usable query)', hint: String(actual) }
    }
    const { operationName, form } = actual
    const selected = this.#select(operationName)
    if (selected) return explainParts(selected.formFor(actual), form)

    const names = this.#operations.map(({ name }) => (name ? `\`${name}\`` : 'an operation without a name')).join(', ')
    const asked = operationName === undefined ? 'has no `operationName`' : `asks for the operation \`${operationName}\``
    const named = (part: Part, name = ''): string[] => linesOf({ ...part, label: `${part.label} ${name}`.trim() })
    return {
      ...sideBySide(named(first.formFor(actual), first.name), named(form, operationName)),
      hint: `The request ${asked}, and the stub has ${names}.`,
    }
  }

  #select(operationName: string | undefined): ExpectedOperation | undefined {
    const operations = this.#operations
    if (operationName === undefined) return operations.length === 1 ? operations[0] : undefined
    return operations.find(({ name }) => name === operationName)
  }
}

class ExpectedOperation {
  readonly name: string | undefined
  /** With `OPEN` wherever a variable of the request goes. */
  readonly openForm: Part
  /** Only if there is such a place. */
  readonly #fill: ((actual: NormalRequest) => Part) | undefined

  constructor(operation: OperationDefinitionNode, fragments: Fragments, fixed: ReadonlyMap<string, Value>) {
    let isOpen = false
    this.name = operation.name?.value
    this.openForm = normalise(operation, fragments, (name) => {
      isOpen ||= !fixed.has(name)
      return fixed.get(name) ?? OPEN
    })
    this.#fill = isOpen ? filler(operation, fragments, fixed) : undefined
  }

  formFor(actual: NormalRequest): Part {
    return this.#fill?.(actual) ?? this.openForm
  }

  matches(actual: NormalRequest): boolean {
    return this.openForm.shape === actual.form.shape && equalParts(this.formFor(actual), actual.form)
  }

  indexKey(): PreparedMatcher['indexKey'] {
    const { openForm } = this
    // The request's variables may put twins in another order, so no value has a sure place.
    const expected = this.#fill && openForm.hasTwins ? keySubject(openForm.shape, OPEN) : subjectOf(openForm)
    return indexKeyOf(SEMANTIC_MATCHER, expected, subjectOfRequest)
  }
}

function filler(
  operation: OperationDefinitionNode,
  fragments: Fragments,
  fixed: ReadonlyMap<string, Value>,
): (actual: NormalRequest) => Part {
  return (actual) => normalise(operation, fragments, (name) => fixed.get(name) ?? actual.variable(name))
}

function subjectOf({ shape, values }: Part): Value {
  return keySubject(shape, listValue(values.slice(0, MAX_INDEXED_ARGUMENTS)))
}

function subjectOfRequest(request: MockRequest): Value | undefined {
  const actual = request.view(NORMAL_REQUEST)
  return actual instanceof Refusal ? undefined : actual.subject
}
