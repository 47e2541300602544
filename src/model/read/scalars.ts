import { isJsonNumber } from '../../dialects/json/value.ts'
import { didYouMean } from './did-you-mean.ts'
import { Reader } from './reader.ts'
import { excerpt } from './reading.ts'

/** A string and nothing else. */
export const strictText = new Reader<string>(
  (input, reading) => {
    if (typeof input === 'string') return input
    return reading.expected('a string', input, isUnquoted(input) ? '; put it in quotes' : '')
  },
  () => ({ type: 'string' }),
)

/** A string, or a number or boolean as it is spelled. */
export const text = new Reader<string>(
  (input, reading) => (isUnquoted(input) ? String(input) : strictText.read(input, reading)),
  strictText.describe,
)

function isUnquoted(input: unknown): boolean {
  return typeof input === 'boolean' || isJsonNumber(input)
}

/** WireMock takes these strings for a number or a boolean that was left out. */
function isBlank(input: unknown): boolean {
  return typeof input === 'string' && /^\s*(?:null\s*)?$/.test(input)
}

function numberIn(input: unknown, spelling: RegExp): number {
  return isJsonNumber(input) || (typeof input === 'string' && spelling.test(input.trim())) ? Number(input) : Number.NaN
}

const LARGEST_INTEGER = 2 ** 31 - 1

/** A 32-bit whole number, which may be in quotes. A fraction is cut off. */
export const integer = new Reader<number>(
  (input, reading) => {
    if (isBlank(input)) return undefined
    const value = Math.trunc(numberIn(input, /^[-+]?\d+$/))
    if (Number.isNaN(value)) return reading.expected('a whole number', input)
    return value === (value | 0) ? value | 0 : reading.expected(`a number within ±${LARGEST_INTEGER}`, input)
  },
  () => ({ type: 'integer' }),
)

/** A finite number, which may be in quotes. */
export const decimal = new Reader<number>(
  (input, reading) => {
    if (isBlank(input)) return undefined
    const value = numberIn(input, /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i)
    return Number.isFinite(value) ? value : reading.expected('a number', input)
  },
  () => ({ type: 'number' }),
)

/** True or false, which may be in quotes or a whole number. */
export const flag = new Reader<boolean>(
  (input, reading) => {
    if (typeof input === 'boolean') return input
    if (Number.isInteger(input)) return input !== 0
    if (isBlank(input)) return undefined
    const word = typeof input === 'string' && input.trim().toLowerCase()
    return word === 'true' || word === 'false' ? word === 'true' : reading.expected('true or false', input)
  },
  () => ({ type: 'boolean' }),
)

/** One of a few words. With `anyCase`, capitals do not count and an underscore stands for a space. */
export function choice<const T extends string>(words: readonly T[], { anyCase = false } = {}): Reader<T> {
  const spell = (word: string): string => (anyCase ? word.toLowerCase().replaceAll('_', ' ') : word)
  return strictText.withSchema({ enum: [...words] }).refine((word, reading) => {
    const known = words.find((candidate) => spell(candidate) === spell(word))
    const advice = (): string => didYouMean(word, words) || `; use one of ${words.join(', ')}`
    return known ?? reading.refuse(`unknown value "${excerpt(word)}"${advice()}`)
  })
}

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/

/** An id, in lower case. */
export const uuid = strictText.withSchema({ format: 'uuid' }).refine((written, reading) => {
  const id = written.trim().toLowerCase()
  if (id === '') return undefined
  return UUID.test(id) ? id : reading.expected('a UUID such as "0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3c"', written)
})

/** Base64 in the standard alphabet. Padding is added if it is missing. */
export const base64 = strictText.withSchema({ contentEncoding: 'base64' }).refine((encoded, reading) => {
  const digits = encoded.replace(/==?$/, '')
  const stray = /[^A-Za-z0-9+/]/.exec(digits)
  if (stray) return reading.refuse(`this is not base64: it has "${excerpt(stray[0])}" at position ${stray.index + 1}`)
  const whole = digits.length % 4 !== 1 && (digits === encoded || encoded.length % 4 === 0)
  if (!whole) return reading.refuse('this is not base64: it is cut short, or wrongly padded with "="')
  return digits.padEnd(Math.ceil(digits.length / 4) * 4, '=')
})

/** A number of bytes, which may have a unit. */
export const size = text.refine((written, reading) => {
  const [, amount, unit] = /^(\d+(?:\.\d*)?|\.\d+)\s*(?:([kmg])b?)?$/.exec(written.trim().toLowerCase()) ?? []
  if (amount === undefined) return reading.expected('a size such as 2048, "56 kb" or "1.5 mb"', written)
  return Math.round(Number(amount) * 1024 ** (unit ? 'kmg'.indexOf(unit) + 1 : 0))
})
