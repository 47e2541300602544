import type { JsonObject } from '../dialects/json/value.ts'
import type { ListenerDefinition, RequestPhase, StubMapping } from '../model/mapping.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import {
  RESPONDER,
  RESPONDER_TRANSFORMER,
  type Responder,
  type RespondingMapping,
  type ResponseInput,
  toResponseDefinition,
} from './inputs.ts'
import { copyJson } from './json-input.ts'
import { RequestConditions } from './request-conditions.ts'

/** Describes a stub. It is immutable, so the same value, or a stricter copy of it, can verify the requests later. */
export class MappingBuilder extends RequestConditions<StubMapping> {
  /** What to answer: a response or, for a server in this process, a function that makes one for each request. */
  willReturn(response: ResponseInput | Responder): this {
    const changes: RespondingMapping =
      typeof response === 'function'
        ? { response: { transformers: [RESPONDER_TRANSFORMER] }, [RESPONDER]: response }
        : { response: copyJson(toResponseDefinition(response)), [RESPONDER]: undefined }
    return this.with(changes)
  }

  /** Where several stubs match, the lowest number wins. The default is 5. */
  atPriority(priority: number): this {
    return this.with({ priority })
  }

  /** Makes the stub part of a scenario, whose state it can then require and change. */
  inScenario(scenarioName: string): ScenarioMappingBuilder {
    return new ScenarioMappingBuilder({ ...this.data, scenarioName })
  }

  /** Gives the stub this UUID instead of a random one. */
  withId(id: string): this {
    return this.with({ id })
  }

  /** Names the stub, for logs, explanations and its file. */
  withName(name: string): this {
    return this.with({ name })
  }

  /** Keeps the stub in a file under `mappings/`, so that it outlives a reset. */
  persistent(persistent = true): this {
    return this.with({ persistent })
  }

  /** Replaces the data of your own by which the stub can be found later. */
  withMetadata(metadata: object): this {
    return this.with({ metadata: copyJson(metadata as JsonObject) })
  }

  /** Has a listener act when the stub is served: `withServeEventListener('webhook', webhook().withUrl(…))`. */
  withServeEventListener(name: string, parameters: object = {}, options?: { requestPhases: RequestPhase[] }): this {
    const listener = copyJson({ name, parameters, ...options } as ListenerDefinition)
    return this.with({ serveEventListeners: [...(this.data.serveEventListeners ?? []), listener] })
  }

  /** The older form of `withServeEventListener`, which acts once the reply has been sent. */
  withPostServeAction(name: string, parameters: object = {}): this {
    const action = copyJson({ name, parameters } as ListenerDefinition)
    return this.with({ postServeActions: [...(this.data.postServeActions ?? []), action] })
  }

  override build(): StubMapping {
    const responder = (this.data as RespondingMapping)[RESPONDER]
    return { ...super.build(), ...(responder && { [RESPONDER]: responder }) }
  }

  override toJSON(): StubMapping {
    const mapping = this.build()
    if (RESPONDER in mapping) throw new TypeError('A stub whose response is a function cannot be written as JSON')
    return mapping
  }

  protected get request(): RequestPattern {
    return this.data.request ?? {}
  }

  protected withRequest(changes: RequestPattern): this {
    return this.with({ request: { ...this.request, ...changes } })
  }
}

/** Describes a stub that is part of a scenario. */
export class ScenarioMappingBuilder extends MappingBuilder {
  /** The stub matches only in this state. A scenario begins in `STARTED`. */
  whenScenarioStateIs(state: string): this {
    return this.with({ requiredScenarioState: state })
  }

  /** Serving the stub moves the scenario to this state. */
  willSetStateTo(state: string): this {
    return this.with({ newScenarioState: state })
  }
}
