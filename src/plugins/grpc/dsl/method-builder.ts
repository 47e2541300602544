import type { MappingBuilder } from '../../../dsl/mapping-builder.ts'
import type { Fault } from '../../../dsl/response-builder.ts'
import { post } from '../../../dsl/stubs.ts'
import { urlPathEqualTo } from '../../../dsl/url-patterns.ts'
import type { MultiValueInput, ValueInput } from '../../../dsl/value-patterns.ts'
import { type DelayDistribution, FAULTS, type StubMapping } from '../../../model/mapping.ts'
import type { RequestPattern } from '../../../model/request-pattern.ts'
import type { MessageWriter } from './message-writer.ts'
import { rewritten } from './patterns.ts'
import { GrpcResponseBuilder, json, type Status } from './responses.ts'

interface MethodStub {
  name: string
  messages: ValueInput[]
  headers: [name: string, pattern: MultiValueInput][]
  response: GrpcResponseBuilder
  delay?: DelayDistribution
  mapping?: StubMapping
}

/** Describes a stub for one method. It is immutable, so the same value can verify the calls later. */
export class MethodStubBuilder {
  readonly #stub: MethodStub

  /** @internal */
  constructor(stub: MethodStub) {
    this.#stub = stub
  }

  /** The message's JSON fits this pattern, such as `equalToMessage` or `matchingJsonPath`. Patterns add up. */
  withRequestMessage(pattern: ValueInput): MethodStubBuilder {
    return this.#with({ messages: [...this.#stub.messages, pattern] })
  }

  /** The call has this metadata. */
  withHeader(name: string, pattern: MultiValueInput): MethodStubBuilder {
    return this.#with({ headers: [...this.#stub.headers, [name, pattern]] })
  }

  /** What to answer: `message`, `json`, `jsonTemplate` or `stream`. */
  willReturn(response: GrpcResponseBuilder): MethodStubBuilder
  /** Fails the call. */
  willReturn(status: Status, reason?: string): MethodStubBuilder
  /** Breaks the call off. */
  willReturn(fault: Fault): MethodStubBuilder
  willReturn(given: GrpcResponseBuilder | Status | Fault, reason?: string): MethodStubBuilder {
    if (given instanceof GrpcResponseBuilder) return this.#with({ response: given })
    if (typeof given !== 'string')
      throw new TypeError('Expected a response, such as message({ … }), a Status or a Fault')
    const fault = FAULTS.find((name) => name === given)
    if (fault) return this.#with({ response: new GrpcResponseBuilder(undefined, { status: 200, fault }) })
    const response = given === 'OK' ? json('{}') : new GrpcResponseBuilder()
    return this.#with({ response: response.withStatus(given as Status, reason) })
  }

  /** Waits before answering, in milliseconds. Of several delays the last one counts. */
  withFixedDelay(milliseconds: number): MethodStubBuilder {
    return this.withDelay({ type: 'fixed', milliseconds })
  }

  /** Waits for any time between the two. */
  withUniformRandomDelay(lower: number, upper: number): MethodStubBuilder {
    return this.withDelay({ type: 'uniform', lower, upper })
  }

  /** Waits mostly about `median`, with a tail that grows with `sigma` (try 0.25). */
  withLogNormalRandomDelay(median: number, sigma: number): MethodStubBuilder {
    return this.withDelay({ type: 'lognormal', median, sigma })
  }

  /** Waits for a time that is drawn anew for each reply. */
  withDelay(delay: DelayDistribution): MethodStubBuilder {
    return this.#with({ delay: { ...delay } })
  }

  /** Where several stubs match, the lowest number wins. The default is 5. */
  atPriority(priority: number): MethodStubBuilder {
    return this.#withMapping({ priority })
  }

  /** Makes the stub part of a scenario, whose state it can then require and change. */
  inScenario(scenarioName: string): MethodStubBuilder {
    return this.#withMapping({ scenarioName })
  }

  /** The stub matches only in this state. A scenario begins in `STARTED`. */
  whenScenarioStateIs(state: string): MethodStubBuilder {
    return this.#withMapping({ requiredScenarioState: state })
  }

  /** Serving the stub moves the scenario to this state. */
  willSetStateTo(state: string): MethodStubBuilder {
    return this.#withMapping({ newScenarioState: state })
  }

  /** @internal */
  async requestPattern(service: string, writer: MessageWriter): Promise<RequestPattern> {
    const { name, messages, headers } = this.#stub
    let builder: MappingBuilder = post(urlPathEqualTo(`/${service}/${name}`))
    for (const header of headers) builder = builder.withHeader(...header)
    for (const pattern of messages) {
      builder = builder.withRequestBody(await rewritten(pattern, (message) => writer.request(name, message)))
    }
    return builder.build().request as RequestPattern
  }

  /** @internal */
  async mapping(service: string, writer: MessageWriter): Promise<StubMapping> {
    const { response, delay, mapping } = this.#stub
    return {
      ...mapping,
      request: await this.requestPattern(service, writer),
      response: await (delay ? response.withRandomDelay(delay) : response).define(writer),
    }
  }

  #withMapping(changes: StubMapping): MethodStubBuilder {
    return this.#with({ mapping: { ...this.#stub.mapping, ...changes } })
  }

  #with(changes: Partial<MethodStub>): MethodStubBuilder {
    return new MethodStubBuilder({ ...this.#stub, ...changes })
  }
}

/** Begins a stub for a method, named as in the .proto file. Until told otherwise, it answers with an empty message. */
export function method(name: string): MethodStubBuilder {
  if (typeof name !== 'string' || !/^\w+$/.test(name)) {
    throw new TypeError(`Expected the bare name of a method, such as 'Add', but got ${JSON.stringify(name)}`)
  }
  return new MethodStubBuilder({ name, messages: [], headers: [], response: json('{}') })
}
