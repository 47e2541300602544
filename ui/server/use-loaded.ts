import { useEffect, useState } from 'preact/hooks'

interface Loaded<T> {
  value?: T
  error?: string
}

/** Loads something, and again whenever an input changes. The last result stays until the next one is there. */
export function useLoaded<T>(
  load: () => Promise<T>,
  inputs: unknown[],
  afterMillis = 0,
): Loaded<T> & { set(value: T): void } {
  const [loaded, setLoaded] = useState<Loaded<T>>({})
  useEffect(() => {
    let isWanted = true
    const timer = setTimeout(async () => {
      const result = await load().then(
        (value) => ({ value }),
        (error: Error) => ({ error: error.message }),
      )
      if (isWanted) setLoaded(result)
    }, afterMillis)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, inputs)
  return { ...loaded, set: (value) => setLoaded({ value }) }
}
