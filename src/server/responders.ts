import type { Backend } from '../client/backend.ts'
import type { Plugin } from '../engine/plugin.ts'
import type { Admin } from '../model/admin.ts'
import type { ResponseDefinition, Stub, StubMapping } from '../model/mapping.ts'

type Responder = Parameters<NonNullable<Backend['addResponder']>>[1]

const TRANSFORMER = 'function-response'

/** Responses that are functions. A mapping is plain data, so its stub names a transformer that looks the function up. */
export class Responders {
  // Keyed weakly by the stub's own response, so that a function goes when its stub does.
  readonly #functions = new WeakMap<ResponseDefinition, Responder>()

  readonly plugin: Plugin = {
    name: TRANSFORMER,
    responseDefinitionTransformers: {
      [TRANSFORMER]: (_definition, { request, stub }) => {
        const respond = stub && this.#functions.get(stub.response)
        if (!respond)
          throw new Error("this stub's function lives in the process that added it, and cannot be copied or saved")
        return respond(request)
      },
    },
  }

  async add(admin: Admin, mapping: StubMapping, respond: Responder): Promise<Stub> {
    const stub = await admin.addStub({ ...mapping, response: { transformers: [TRANSFORMER] } })
    this.#functions.set(stub.response, respond)
    return stub
  }
}
