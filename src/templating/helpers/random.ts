import { doubleValue } from '../../dialects/json/number.ts'
import { drawUuid } from '../../model/seeded-random.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, itemsOf, printValue, type TemplateValue } from '../values.ts'
import { quoted, requireInteger } from './arguments.ts'

const MAX_RANDOM_LENGTH = 1_000_000
const DEFAULT_LENGTH = 36
const INT_LIMIT = 2 ** 31

const DIGITS = '0123456789'
const LETTERS = 'abcdefghijklmnopqrstuvwxyz'
const ALL_CHARACTERS = `${LETTERS}${LETTERS}${DIGITS}!"#$%&'()*+,-./:;<=>?@[\\]^_\`{|}`
const ALPHABETS = new Map([
  ['ALPHANUMERIC', LETTERS + LETTERS + DIGITS],
  ['ALPHABETIC', LETTERS],
  ['NUMERIC', DIGITS],
  ['HEXADECIMAL', `${DIGITS}abcdef`],
  ['ALPHANUMERIC_AND_SYMBOLS', ALL_CHARACTERS],
])

/** An integer from 0 up to `limit`. */
function below({ services }: HelperCall, limit: number): number {
  return Math.floor(services.random() * limit)
}

function randomText(call: HelperCall, alphabet: string): string {
  const length = requireInteger(call.named.get('length'), '`length`', DEFAULT_LENGTH)
  if (length < 0 || length > MAX_RANDOM_LENGTH) {
    throw new Error(`\`length\` is ${length}, but must be from 0 to the limit of ${MAX_RANDOM_LENGTH}`)
  }
  call.spend(length >> 2)
  const text = Buffer.allocUnsafe(length)
  for (let index = 0; index < length; index++) text[index] = alphabet.charCodeAt(below(call, alphabet.length))
  return text.toString('latin1')
}

function randomValue(call: HelperCall): string {
  const type = printValue(call.named.get('type') ?? 'ALPHANUMERIC')
  // WireMock takes a type that it does not know to mean any character.
  const text =
    type === 'UUID' ? drawUuid(call.services.random) : randomText(call, ALPHABETS.get(type) ?? ALL_CHARACTERS)
  return printValue(call.named.get('uppercase')) === 'true' ? text.toUpperCase() : text
}

function checkBounds(lower: number, upper: number): void {
  if (lower >= upper) throw new Error(`\`upper\` is never drawn, so it must be above \`lower\`, which is ${lower}`)
}

function randomInt(call: HelperCall): number {
  const lower = requireInteger(call.named.get('lower'), '`lower`', -INT_LIMIT)
  const upper = requireInteger(call.named.get('upper'), '`upper`', INT_LIMIT - 1)
  checkBounds(lower, upper)
  return lower + below(call, upper - lower)
}

function decimalBound({ named }: HelperCall, name: string, fallback: number): number {
  const value = named.get(name)
  const bound = isNull(value) ? fallback : Number(printValue(value) || Number.NaN)
  if (!Number.isFinite(bound)) throw new Error(`\`${name}\` must be a number, but is ${quoted(value)}`)
  return bound
}

function randomDecimal(call: HelperCall): TemplateValue {
  const lower = decimalBound(call, 'lower', Number.MIN_VALUE)
  const upper = decimalBound(call, 'upper', Number.MAX_VALUE)
  checkBounds(lower, upper)
  const share = call.services.random()
  const value = lower * (1 - share) + upper * share
  return doubleValue(value >= lower && value < upper ? value : lower)
}

function pickRandom(call: HelperCall): TemplateValue {
  if (isNull(call.subject)) return inlineError('pickRandom needs a list, or some values')
  const choices = itemsOf(call.subject) ?? [call.subject, ...call.args.slice(1)]
  const count = requireInteger(call.named.get('count'), '`count`', 0)
  if (count <= 0) return choices[below(call, choices.length)]

  call.spend(choices.length)
  const pool = [...choices]
  return Array.from({ length: Math.min(count, pool.length) }, () => {
    const index = below(call, pool.length)
    const picked = pool[index]
    pool[index] = pool.at(-1)
    pool.pop()
    return picked
  })
}

export const randomHelpers: Record<string, Helper> = { randomValue, randomInt, randomDecimal, pickRandom }
