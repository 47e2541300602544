import type { JsonObject } from '../../dialects/json/value.ts'
import type { Plugin } from '../../engine/plugin.ts'
import type { Problem } from '../../model/errors.ts'
import { loadOnce } from '../../model/load-once.ts'
import type { Stub } from '../../model/mapping.ts'
import type { Templating } from '../../templating/templating.ts'
import type { Webhook } from './compile-webhook.ts'

const NAME = 'webhook'
const LISTS = ['serveEventListeners', 'postServeActions'] as const

/** Calls another service after a stub has answered. */
export function webhooksPlugin(): Plugin {
  const compiler = loadOnce(() => import('./compile-webhook.ts'))
  const caller = loadOnce(() => import('./call-webhook.ts'))
  // A listener is given the very `parameters` object of its stub, so a webhook lives as long as that stub.
  const compiled = new WeakMap<JsonObject, Promise<Webhook>>()

  function webhookOf(parameters: JsonObject, stub: Stub, templating: Templating): Promise<Webhook> {
    const webhook =
      compiled.get(parameters) ?? compiler().then(({ compileWebhook }) => compileWebhook(parameters, stub, templating))
    compiled.set(parameters, webhook)
    return webhook
  }

  async function problemsOf(stub: Stub, templating: Templating): Promise<Problem[]> {
    const found: Problem[] = []
    for (const list of LISTS) {
      for (const [at, { name, parameters = {} }] of (stub[list] ?? []).entries()) {
        if (name !== NAME) continue
        const { problems } = await webhookOf(parameters, stub, templating)
        found.push(...problems.map((one) => ({ ...one, pointer: `/${list}/${at}/parameters${one.pointer}` })))
      }
    }
    return found
  }

  return {
    name: NAME,
    checkStub: (stub, templating) =>
      stub.serveEventListeners || stub.postServeActions ? problemsOf(stub, templating) : undefined,
    listeners: {
      [NAME]: {
        async afterComplete(context): Promise<void> {
          const webhook = await webhookOf(context.parameters, context.stub as Stub, context.templating)
          await (await caller()).callWebhook(webhook, context)
        },
      },
    },
  }
}
