import { moreThanOrExactly, type RequestCountRange } from '../../../dsl/counts.ts'
import type { MultiValueInput, ValueInput } from '../../../dsl/value-patterns.ts'
import type { Admin } from '../../../model/admin.ts'
import { AdminError } from '../../../model/errors.ts'
import type { Stub } from '../../../model/mapping.ts'
import type { RequestPattern } from '../../../model/request-pattern.ts'
import type { GeneratedService } from './message-json.ts'
import { MessageWriter } from './message-writer.ts'
import { MethodStubBuilder, method } from './method-builder.ts'

/** What `startServer`, `connect` and `namespace` give. */
interface Server {
  readonly url: string
  readonly admin: Admin
  verify(count: number | RequestCountRange, pattern: RequestPattern, options?: Patience): Promise<void>
}

interface Patience {
  /** Milliseconds to wait for calls that are still to come. */
  within?: number
}

/** A check that runs by itself, with whatever conditions are chained to it at once. */
export interface GrpcVerification extends Promise<void> {
  withRequestMessage(pattern: ValueInput): GrpcVerification
  withHeader(name: string, pattern: MultiValueInput): GrpcVerification
}

/** Stubs and verifies the methods of one service. */
export class GrpcService {
  readonly #api: Server
  readonly #name: string
  readonly #writer: MessageWriter

  /** @internal */
  constructor(api: Server, name: string, descriptor: GeneratedService | undefined) {
    this.#api = api
    this.#name = name
    this.#writer = new MessageWriter({ url: api.url, name, descriptor })
  }

  /** Adds a stub: `stubFor(method('Add').willReturn(message({ total: 3 })))`. */
  async stubFor(stub: MethodStubBuilder): Promise<Stub> {
    if (!(stub instanceof MethodStubBuilder))
      throw new TypeError("Expected a stub, such as method('Add').willReturn(…)")
    return this.#api.admin.addStub(await stub.mapping(this.#name, this.#writer))
  }

  /** Rejects with an assertion error unless the method was called. In a stream, each message counts as a call. */
  verify(called: string | MethodStubBuilder, options?: Patience): GrpcVerification
  /** Rejects with an assertion error unless the method was called this often. */
  verify(count: number | RequestCountRange, called: string | MethodStubBuilder, options?: Patience): GrpcVerification
  verify(...given: unknown[]): GrpcVerification {
    const hasCount = typeof given[0] !== 'string' && !(given[0] instanceof MethodStubBuilder)
    const [count, called, options] = (hasCount ? given : [moreThanOrExactly(1), ...given]) as [
      number | RequestCountRange,
      string | MethodStubBuilder,
      Patience?,
    ]
    return verification(called instanceof MethodStubBuilder ? called : method(called), async (calls) => {
      await this.#api.verify(count, await calls.requestPattern(this.#name, this.#writer), options)
    })
  }

  /** Removes the service's stubs, except those that are persistent: it deletes no file. */
  async removeAllStubs(): Promise<void> {
    const { admin } = this.#api
    for (const { id, request, persistent } of (await admin.listStubs()).mappings) {
      const isOurs = request.method === 'POST' && (request.urlPath ?? request.url)?.startsWith(`/${this.#name}/`)
      if (isOurs && !persistent) await admin.removeStub(id).catch(unlessOthers)
    }
  }

  /** Removes the service's calls from the journal. */
  async resetRequests(): Promise<void> {
    await this.#api.admin.removeServeEvents({ method: 'POST', urlPathPattern: `/\\Q${this.#name}\\E/.+` })
  }

  /** `removeAllStubs` and `resetRequests`. Other services, and HTTP stubs, stay as they are. */
  async resetAll(): Promise<void> {
    await this.removeAllStubs()
    await this.resetRequests()
  }
}

/**
 * Binds a service of a mock server, by its full name or by its descriptor from protobuf-es.
 *
 * @example
 * const cart = grpcService(api, 'shop.Cart')
 * await cart.stubFor(method('Add').willReturn(message({ count: 1 })))
 * await cart.verify('Add')
 */
export function grpcService(api: Server, service: string | GeneratedService): GrpcService {
  const name = typeof service === 'string' ? service : service?.typeName
  if (typeof name !== 'string' || !/^\w+(?:\.\w+)*$/.test(name)) {
    throw new TypeError(`Expected the full name of a service, such as 'shop.Cart', but got ${JSON.stringify(name)}`)
  }
  return new GrpcService(api, name, typeof service === 'object' && service.kind === 'service' ? service : undefined)
}

function verification(first: MethodStubBuilder, check: (calls: MethodStubBuilder) => Promise<void>): GrpcVerification {
  let calls: MethodStubBuilder | undefined = first
  const checked = (async (): Promise<void> => {
    // Lets the rest of the caller's statement add its conditions.
    await undefined
    const final = calls as MethodStubBuilder
    calls = undefined
    await check(final)
  })()
  const narrow = (change: (calls: MethodStubBuilder) => MethodStubBuilder): GrpcVerification => {
    if (!calls) throw new TypeError('This verification has begun. Chain its conditions straight onto verify().')
    calls = change(calls)
    return chained
  }
  const chained: GrpcVerification = Object.assign(checked, {
    withRequestMessage: (pattern: ValueInput) => narrow((each) => each.withRequestMessage(pattern)),
    withHeader: (name: string, pattern: MultiValueInput) => narrow((each) => each.withHeader(name, pattern)),
  })
  return chained
}

/** A namespace lists the root's stubs, which it may not remove, and another client may have been quicker. */
function unlessOthers(error: unknown): void {
  if (!(error instanceof AdminError && (error.status === 403 || error.status === 404))) throw error
}
