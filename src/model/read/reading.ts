import { isJsonNumber, JsonNumber } from '../../dialects/json/value.ts'
import { InvalidInputError, type Problem, pointerTo } from '../errors.ts'

/** How deep a mapping may nest, its JSON bodies included. */
const MAX_NESTING = 500

/** Checks one value and gives its normal form; or gives nothing, because the value is blank or was refused. */
export type Read<T> = (input: unknown, reading: Reading) => T | undefined

/** One pass over a document: where it has got to, and what it has found wrong. */
export class Reading {
  readonly problems: Problem[] = []
  /** What is accepted, as in WireMock, but does not do what its author meant. */
  readonly warnings: Problem[] = []
  readonly #keys: (string | number)[] = []
  readonly #inputs: unknown[] = []

  /** Reads a member or an item of the current value. */
  enter<T>(key: string | number, input: unknown, read: Read<T>): T | undefined {
    this.#keys.push(key)
    this.#inputs.push(input)
    if (this.#keys.length > MAX_NESTING) throw new InvalidInputError([this.#tooDeep()])
    const value = read(asData(input), this)
    this.#keys.pop()
    this.#inputs.pop()
    return value
  }

  /** Notes a problem with the current value, or with its member `key`. */
  refuse(message: string, key?: string): undefined {
    this.problems.push({ pointer: this.#pointer(key), message })
  }

  /** Refuses a value of the wrong kind. */
  expected(what: string, input: unknown, advice = ''): undefined {
    this.refuse(`expected ${what}, but found ${describeValue(input)}${advice}`)
  }

  warn(message: string, key?: string): undefined {
    this.warnings.push({ pointer: this.#pointer(key), message })
  }

  #pointer(key: string | undefined): string {
    return pointerOf(key === undefined ? this.#keys : [...this.#keys, key])
  }

  // A cycle always ends up here, so nothing needs to look for one on the way down.
  #tooDeep(): Problem {
    const repeat = this.#inputs.findIndex((input, depth) => this.#inputs.indexOf(input) < depth)
    return repeat < 0
      ? { pointer: pointerOf(this.#keys.slice(0, 5)), message: `nested more than ${MAX_NESTING} levels deep` }
      : { pointer: pointerOf(this.#keys.slice(0, repeat + 1)), message: 'this value contains itself' }
  }
}

function pointerOf(keys: (string | number)[]): string {
  return keys.reduce<string>(pointerTo, '')
}

/** What `JSON.stringify` would make of a Date, a URL or a builder. A bigint keeps its digits. */
export function asData(input: unknown): unknown {
  if (typeof input === 'bigint') return new JsonNumber(String(input))
  const toJSON = typeof input === 'object' && (input as { toJSON?: unknown } | null)?.toJSON
  if (typeof toJSON !== 'function' || isJsonNumber(input) || ArrayBuffer.isView(input)) return input
  // An invalid Date gives null, which would pass for a field that was left out.
  return toJSON.call(input) ?? input
}

/** An object that is nothing but its members, from any realm: not a Map, a RegExp or a Promise. */
export function hasMembers(input: unknown): input is Record<string, unknown> {
  return typeof input === 'object' && kindOf(input) === '[object Object]' && !isJsonNumber(input)
}

function kindOf(input: unknown): string {
  return Object.prototype.toString.call(input)
}

/** A user's text as a message shows it: on one line, and not too long. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).slice(1, -1)
}

function describeValue(input: unknown): string {
  if (input === undefined) return 'nothing'
  if (typeof input === 'string') return `"${excerpt(input)}"`
  if (input === null || typeof input === 'boolean' || isJsonNumber(input)) return excerpt(String(input))
  if (Array.isArray(input)) return 'a list'
  if (hasMembers(input)) return 'an object'
  if (ArrayBuffer.isView(input)) return 'bytes'
  const kind = typeof input === 'object' ? kindOf(input).slice('[object '.length, -1) : typeof input
  return kind === 'Date' ? 'an invalid Date' : `a JavaScript ${kind}`
}
