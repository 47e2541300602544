import type { Backend } from '../client/backend.ts'
import { RESPONDER_TRANSFORMER } from '../dsl/inputs.ts'
import type { Plugin } from '../engine/plugin.ts'
import type { Admin } from '../model/admin.ts'
import type { ResponseDefinition, Stub, StubMapping } from '../model/mapping.ts'

type Responder = Parameters<NonNullable<Backend['addResponder']>>[1]

const NO_FUNCTION =
  'this stub has lost its function, which only stubFor() can add; it cannot be copied, edited, saved or sent to another node'

/** Responses that are functions. A mapping is plain data, so its stub names a transformer that looks the function up. */
export class Responders {
  // Keyed weakly by the stub's own response, so that a function goes when its stub does.
  readonly #functions = new WeakMap<ResponseDefinition, Responder>()
  readonly #arriving = new Set<Promise<Stub>>()

  readonly plugin: Plugin = {
    name: RESPONDER_TRANSFORMER,
    responseDefinitionTransformers: {
      [RESPONDER_TRANSFORMER]: async (definition, { request, stub }) => {
        const key = stub?.response ?? definition
        // A stub serves before the call that adds it returns, which in a cluster waits for the other nodes.
        if (!this.#functions.has(key)) await Promise.allSettled(this.#arriving)
        const respond = this.#functions.get(key)
        if (!respond) throw new Error(NO_FUNCTION)
        return respond(request)
      },
    },
  }

  async add(admin: Admin, mapping: StubMapping, respond: Responder): Promise<Stub> {
    if (mapping.persistent) throw new TypeError('A stub whose response is a function cannot be persistent')
    const arrival = admin.addStub({ ...mapping, response: { transformers: [RESPONDER_TRANSFORMER] } }).then((stub) => {
      this.#functions.set(stub.response, respond)
      return stub
    })
    this.#arriving.add(arrival)
    return arrival.finally(() => this.#arriving.delete(arrival))
  }
}
