import type { CompiledPattern } from '../matching/compile-request-pattern.ts'
import type { Problem } from '../model/errors.ts'
import { DEFAULT_PRIORITY, type ResponseDefinition, type Stub, type StubOrigin } from '../model/mapping.ts'
import type { FixedResponse } from '../model/response.ts'
import type { ScenarioMember, StoredStub } from '../store/store.ts'
import type { CompiledResponse } from '../templating/compile-response.ts'
import type { BoundListener } from './pipeline/listeners.ts'
import type { DefinitionTransformer, ResponseTransformer } from './registry.ts'

/** The extensions that take part in a request. Stubs that name none share one such value. */
export interface Hooks {
  definitionTransformers: readonly DefinitionTransformer[]
  responseTransformers: readonly ResponseTransformer[]
  listeners: readonly BoundListener[]
}

/** What is amiss with a stub that was accepted all the same. */
export interface Finding extends Problem {
  /** An error keeps the stub from working as written; a warning is a risk. */
  severity: 'error' | 'warning'
}

/** Problems as findings, with their pointers moved below `base`. */
export function asFindings(severity: Finding['severity'], base: string, problems: readonly Problem[] = []): Finding[] {
  return problems.map(({ pointer, message }) => ({ severity, pointer: base + pointer, message }))
}

/** A stub with all the work done that can be done before a request comes. */
export class CompiledStub implements StoredStub, ScenarioMember {
  // All that serving a plain stub needs of its mapping, which among many stubs is seldom in the processor's cache.
  readonly priority: number
  readonly scenario: ScenarioMember['scenario']
  readonly definition: ResponseDefinition
  /** Whether its reply is sure to have no delay or dribble of its own. */
  readonly isPrompt: boolean

  /** Set when the stub is given its place, before it is committed. */
  age = 0
  origin: StubOrigin | undefined = undefined
  /** The rendered response, kept from the first request on if nothing in it can vary. */
  fixedResponse: FixedResponse | undefined = undefined

  constructor(
    readonly mapping: Stub,
    readonly pattern: CompiledPattern,
    readonly template: CompiledResponse | undefined,
    readonly hooks: Hooks,
    readonly findings: readonly Finding[],
  ) {
    const { scenarioName: name, requiredScenarioState: requiredState, newScenarioState: newState, response } = mapping
    const pace = response.fixedDelayMilliseconds ?? response.delayDistribution ?? response.chunkedDribbleDelay
    this.priority = mapping.priority ?? DEFAULT_PRIORITY
    this.scenario = name === undefined ? undefined : { name, requiredState, newState }
    this.definition = response
    this.isPrompt = pace === undefined && hooks.definitionTransformers.length === 0
  }
}

/** The order in which stubs are tried and listed: by priority, then newest first. */
export function byPrecedence(a: CompiledStub, b: CompiledStub): number {
  return a.priority - b.priority || b.age - a.age
}

/** How the log refers to a stub. */
export function describeStub({ id, name }: Stub): string {
  return name === undefined ? `stub ${id}` : `stub ${JSON.stringify(name)} (${id})`
}
