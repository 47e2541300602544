import type { ValuePattern } from '../../../model/request-pattern.ts'
import { checkMessage } from './message-json.ts'
import { plainJson } from './message-writer.ts'

const MESSAGE = Symbol('message')
const STRICTNESS = { ignoreArrayOrder: true, ignoreExtraElements: false }

/**
 * The request is this message, with the items of repeated fields in any order. Given straight to `withRequestMessage`,
 * it may be written in any form that proto3 JSON allows, and may spell out default values.
 */
export function equalToMessage(message: object): ValuePattern {
  checkMessage(message)
  const pattern = {
    get equalToJson(): string {
      return plainJson(message)
    },
    ...STRICTNESS,
  }
  return Object.defineProperty(pattern, MESSAGE, { value: message })
}

/** If the pattern came from `equalToMessage`, one for its message as `write` gives it. */
export async function rewritten<T>(pattern: T, write: (message: object) => Promise<string>): Promise<T | ValuePattern> {
  const message = (pattern as { [MESSAGE]?: object } | undefined)?.[MESSAGE]
  return message ? { equalToJson: await write(message), ...STRICTNESS } : pattern
}
