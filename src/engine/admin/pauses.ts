import { setImmediate as nextTurn } from 'node:timers/promises'

const LONGEST_STRETCH_MILLIS = 20

/** Going through a full journal takes a while, and other requests are served meanwhile. */
export async function mapWithPauses<T, U>(items: readonly T[], work: (item: T) => U): Promise<U[]> {
  const results: U[] = []
  let pauseAt = performance.now() + LONGEST_STRETCH_MILLIS
  for (const item of items) {
    results.push(work(item))
    if (performance.now() < pauseAt) continue
    await nextTurn()
    pauseAt = performance.now() + LONGEST_STRETCH_MILLIS
  }
  return results
}

export async function filterWithPauses<T>(items: readonly T[], test: (item: T) => boolean): Promise<T[]> {
  const verdicts = await mapWithPauses(items, test)
  return items.filter((_, at) => verdicts[at])
}
