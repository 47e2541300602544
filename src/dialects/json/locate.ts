import { JsonReader } from './reader.ts'
import { JsonSyntaxError, type Position, positionAt } from './syntax-error.ts'

/** The keys and indexes that a JSON pointer such as `/a~1b/0` names. */
export function pointerSteps(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
}

/** Where a JSON pointer leads in a file's text: to an item, to a member's key, or to the nearest parent that exists. */
export function locatePointer(text: string, pointer: string): Position {
  const steps = pointerSteps(pointer)
  let place = 0
  let openSteps = 0
  const reader = new JsonReader(text, { relaxed: true, trailingCommas: true }, (key, depth, offset) => {
    if (depth > openSteps + 1) return
    const onTheWay = depth === 0 || String(key) === steps[depth - 1]
    openSteps = onTheWay ? depth : depth - 1
    if (onTheWay) place = offset
  })
  try {
    reader.readDocument()
  } catch (error) {
    // The file may have been edited since it was parsed. The nearest place so far still helps.
    if (!(error instanceof JsonSyntaxError)) throw error
  }
  return positionAt(text, place)
}
