import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { api } from '../server/api.ts'
import { useSession } from './session.ts'

/** The global delay, which is set on Enter or on leaving the field. */
export function DelayControl(): VNode {
  const { space, perform } = useSession()
  const field = useRef<HTMLInputElement>(null)

  // Only when the server's value changes, or each look at the server would undo what is being typed.
  useLayoutEffect(() => {
    if (field.current) field.current.value = String(space.fixedDelay || '')
  }, [space.fixedDelay])

  async function apply(millis: number): Promise<string> {
    await api.setDelay(millis)
    return millis > 0 ? `Stubs with no delay of their own now wait ${millis} ms` : 'The global delay is off'
  }

  return (
    <label class={space.fixedDelay > 0 ? 'setting delay active' : 'setting delay'}>
      <span>Delay</span>
      <input
        ref={field}
        type="number"
        min="0"
        placeholder="0"
        aria-label="Global delay in milliseconds"
        onChange={({ currentTarget }) =>
          currentTarget.reportValidity() && perform(() => apply(Number(currentTarget.value)))
        }
      />
      <span>ms</span>
    </label>
  )
}
