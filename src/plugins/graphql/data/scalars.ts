import { DialectError } from '../../../dialects/dialect-error.ts'
import { InvalidInputError } from '../../../model/errors.ts'
import { drawUuid } from '../../../model/seeded-random.ts'
import type { Dice } from './dice.ts'
import type { Bounds, MockDataOptions, TextOptions } from './options.ts'
import { compilePattern } from './pattern.ts'

export type Generate = (dice: Dice) => string | number | boolean

const LOWER_CASE = 'abcdefghijklmnopqrstuvwxyz'
const LETTERS = LOWER_CASE + LOWER_CASE.toUpperCase()
const DIGITS = '0123456789'

const LENGTHS = { min: 5, max: 15, least: 1, most: Number.POSITIVE_INFINITY }
const INTS = { min: 0, max: 1000, least: -(2 ** 31), most: 2 ** 31 - 1 }
const FLOATS = { min: 0, max: 1000, least: Number.NEGATIVE_INFINITY, most: Number.POSITIVE_INFINITY }
const DEFAULT_SCALE = 2

// Fixed years, so that a seed gives the same dates whenever it is used.
const FIRST_SECOND = Date.UTC(2020, 0) / 1000
const LAST_SECOND = Date.UTC(2026, 0) / 1000 - 1

const uuid: Generate = (dice) => drawUuid(dice.random)
const instant = (dice: Dice): string => new Date(dice.between(FIRST_SECOND, LAST_SECOND) * 1000).toISOString()

/** Custom scalars that are known by name, in any case. */
const WELL_KNOWN: [names: RegExp, generate: Generate][] = [
  [/^(?:aws|iso8601|local)?date$/i, (dice) => instant(dice).slice(0, 10)],
  [/^(?:(?:aws|iso8601|offset)?datetime|datetimeiso|instant)$/i, instant],
  [/^localdatetime$/i, (dice) => instant(dice).slice(0, 19)],
  [/^(?:aws)?ur[il]$/i, (dice) => `https://example.com/${dice.text(LOWER_CASE, 8)}`],
  [/^[gu]uid$/i, uuid],
  [/^(?:aws)?email(?:address)?$/i, (dice) => `${dice.text(LOWER_CASE, 8)}@example.com`],
]

/** Gives the maker of values for each scalar type, by its name. Throws `InvalidInputError`. */
export function compileScalars(options: MockDataOptions): (typeName: string) => Generate {
  const string = compileText(options.string ?? {}, LETTERS, '/string')
  const hasIdOptions = Object.keys(options.id ?? {}).length > 0
  const fixedBoolean = options.boolean?.value
  const ints = rangeOf(options.int ?? {}, INTS)
  const builtIn = new Map<string, Generate>([
    ['String', string],
    ['ID', hasIdOptions ? compileText(options.id ?? {}, LOWER_CASE + DIGITS, '/id') : uuid],
    ['Int', (dice) => dice.between(ints.min, ints.max)],
    ['Float', compileFloat(options.float ?? {})],
    ['Boolean', (dice) => fixedBoolean ?? dice.between(0, 1) === 1],
  ])
  return (name) => builtIn.get(name) ?? WELL_KNOWN.find(([names]) => names.test(name))?.[1] ?? string
}

function compileText(
  { value, pattern, minLength, maxLength }: TextOptions,
  alphabet: string,
  pointer: string,
): Generate {
  if (value !== undefined) return () => value
  if (pattern === undefined) {
    const { min, max } = rangeOf({ min: minLength, max: maxLength }, LENGTHS)
    return (dice) => dice.text(alphabet, dice.between(min, max))
  }
  try {
    return compilePattern(pattern)
  } catch (error) {
    if (!(error instanceof DialectError)) throw error
    const message = `no values can be made from this pattern: ${error.message}`
    throw new InvalidInputError([{ pointer: `${pointer}/pattern`, message }])
  }
}

function compileFloat({ scale = DEFAULT_SCALE, ...bounds }: NonNullable<MockDataOptions['float']>): Generate {
  const { min, max } = rangeOf(bounds, FLOATS)
  const unit = 10 ** scale
  // Multiplying is inexact, so the nearest step is taken and then moved inside the range.
  const [nearMin, nearMax] = [Math.round(min * unit), Math.round(max * unit)]
  const first = nearMin / unit < min ? nearMin + 1 : nearMin
  const last = nearMax / unit > max ? nearMax - 1 : nearMax
  if (first > last) {
    const message = `no number from ${min} to ${max} has only ${scale} digits after the point; raise \`scale\``
    throw new InvalidInputError([{ pointer: '/float', message }])
  }
  return (dice) => Math.min(max, Math.max(min, dice.between(first, last) / unit))
}

/** An end that is left out keeps its default or, where that is on the wrong side of the other, the default width. */
function rangeOf({ min, max }: Bounds, usual: typeof INTS): Required<Bounds> {
  const width = usual.max - usual.min
  if (min === undefined && max !== undefined && max < usual.min) {
    return { min: Math.min(max, Math.max(usual.least, max - width)), max }
  }
  if (max === undefined && min !== undefined && min > usual.max) return { min, max: Math.min(usual.most, min + width) }
  return { min: min ?? usual.min, max: max ?? usual.max }
}
