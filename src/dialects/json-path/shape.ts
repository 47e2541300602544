import type { Path, Step } from './syntax.ts'

/** Whether a step finds at most one value. Several names do at the end of a path, where they give one object. */
export function isSingular(step: Step, last: boolean): boolean {
  if (step.kind === 'names') return step.names.length === 1 || last
  return step.kind === 'indexes' ? step.indexes.length === 1 : step.kind === 'function'
}

export function isDefinite({ steps }: Path): boolean {
  return steps.every((step, index) => isSingular(step, index === steps.length - 1))
}

/** The names and indexes of a path that has nothing else, such as `$.lines[0].sku`. */
export function plainStepsOf({ steps }: Path): (string | number)[] | undefined {
  const keys = steps.map((step) => {
    if (step.kind === 'names' && step.names.length === 1) return step.names[0]
    return step.kind === 'indexes' && step.indexes.length === 1 ? step.indexes[0] : undefined
  })
  return keys.every((key) => key !== undefined) ? keys : undefined
}

/**
 * A function applies to each value that is found, except in a path that starts with a scan: `$..price.sum()` means
 * `$.sum($..price)`, and `$..books.length()` counts the items of all the `books` together.
 */
export function withScanGathered(path: Path): Path {
  const call = path.steps.at(-1)
  if (path.steps[0]?.kind !== 'scan' || call?.kind !== 'function') return path
  const steps = path.steps.slice(0, -1)
  if (call.name === 'length' || call.name === 'size') steps.push({ kind: 'wildcard' })
  return { start: path.start, steps: [{ ...call, parameters: [{ path: { start: path.start, steps } }] }] }
}
