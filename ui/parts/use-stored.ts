import { useState } from 'preact/hooks'

/** State that outlives a reload. Where the browser's storage is full or forbidden, it is ordinary state. */
export function useStored<T>(
  storage: 'localStorage' | 'sessionStorage',
  name: string,
): [value: T | undefined, set: (value: T | undefined) => void] {
  const key = `stubwire:${name}`
  const [value, setValue] = useState(() => attempt(() => JSON.parse(window[storage][key]) as T))
  function set(next: T | undefined): void {
    setValue(next)
    attempt(() => window[storage].removeItem(key))
    if (next !== undefined) attempt(() => window[storage].setItem(key, JSON.stringify(next)))
  }
  return [value, set]
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
