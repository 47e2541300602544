import type { MockRequest } from '../model/request.ts'
import { CompiledStub } from './compiled-stub.ts'
import type { BoundListener } from './pipeline/listeners.ts'

/** The requests that a stub has matched and whose replies have not yet gone. */
export class OpenExchanges {
  readonly #open = new Set<MockRequest>()
  #onIdle = (): void => {}

  /** The same stub, with its exchanges counted here. Its mapping shows nothing of that. */
  watch({ mapping, pattern, template, hooks, findings }: CompiledStub): CompiledStub {
    const counter: BoundListener = {
      extension: 'recorder',
      name: 'recorder',
      part: {
        afterMatch: ({ request }) => void this.#open.add(request),
        afterComplete: ({ request }) => {
          this.#open.delete(request)
          if (this.#open.size === 0) this.#onIdle()
        },
      },
    }
    return new CompiledStub(
      mapping,
      pattern,
      template,
      { ...hooks, listeners: [counter, ...hooks.listeners] },
      findings,
    )
  }

  /** Waits for them to end, for so long at most. Gives those that have not. */
  async settle(millis: number): Promise<MockRequest[]> {
    if (this.#open.size > 0) {
      let timer: NodeJS.Timeout | undefined
      await new Promise<void>((resolve) => {
        this.#onIdle = resolve
        timer = setTimeout(resolve, millis)
      })
      clearTimeout(timer)
    }
    return [...this.#open]
  }
}
