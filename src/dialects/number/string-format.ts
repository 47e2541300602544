import { compileDateConversion } from './date-conversions.ts'
import { readFormat, type Specifier, specifierError } from './format-specifier.ts'
import { formatDecimal, formatInteger } from './numeric-conversions.ts'

/** A value as `String.format` sees it: its type, and what its `toString` gives. */
export type FormatArgument =
  | { type: 'null' | 'boolean' | 'integer' | 'decimal' | 'text'; text: string }
  | { type: 'date'; text: string; epochMillis: number }

type Conversion = (argument: FormatArgument) => string

const TYPE_NAMES = {
  null: 'null',
  boolean: 'a boolean',
  integer: 'an integer',
  decimal: 'a decimal',
  text: 'text',
  date: 'a date',
}

/**
 * Java's `String.format`, in English. Throws if the format is not valid, or if the arguments do not fit it.
 * `reserve` hears how long the result has grown, and may throw to stop it.
 */
export function compileStringFormat(
  format: string,
): (args: readonly FormatArgument[], reserve?: (length: number) => void) => string {
  let next = 0
  let previous = -1
  const pieces = readFormat(format).map((piece): ((args: readonly FormatArgument[]) => string) => {
    if (typeof piece === 'string') return () => piece
    if (piece.conversion === 'n') return () => '\n'
    if (piece.conversion === '%') return () => justify('%', piece)
    if (piece.index !== 'previous') previous = piece.index === undefined ? next++ : piece.index - 1
    return compileSpecifier(piece, previous)
  })
  return (args, reserve) => {
    let text = ''
    for (const piece of pieces) {
      text += piece(args)
      reserve?.(text.length)
    }
    return text
  }
}

function compileSpecifier(specifier: Specifier, position: number): (args: readonly FormatArgument[]) => string {
  const convert = conversionFor(specifier)
  return (args) => {
    const argument = args[position]
    if (!argument) throw specifierError(specifier, 'has no argument')
    const isNull = argument.type === 'null' && specifier.conversion !== 'b'
    const text = isNull ? 'null'.slice(0, specifier.precision) : convert(argument)
    return justify(specifier.upperCase ? text.toUpperCase() : text, specifier)
  }
}

function conversionFor(specifier: Specifier): Conversion {
  const textOf = ({ type, text }: FormatArgument, wanted: FormatArgument['type']): string => {
    if (type === wanted) return text
    throw specifierError(specifier, `needs ${TYPE_NAMES[wanted]}, but was given ${TYPE_NAMES[type]}`)
  }
  switch (specifier.conversion) {
    case 's':
      return ({ text }) => text.slice(0, specifier.precision)
    case 'b':
      return ({ type, text }) => (type === 'boolean' ? text : String(type !== 'null')).slice(0, specifier.precision)
    case 'h':
      return (argument) => (hashCodeOf(argument) >>> 0).toString(16).slice(0, specifier.precision)
    case 'c':
      return (argument) => characterOf(Number(textOf(argument, 'integer')), specifier)
    case 'd':
    case 'o':
    case 'x':
      return (argument) => formatInteger(textOf(argument, 'integer'), specifier)
    case 't': {
      const print = compileDateConversion(specifier)
      return (argument) => {
        if (argument.type === 'date') return print(argument.epochMillis)
        return print(Number(argument.type === 'integer' ? argument.text : textOf(argument, 'date')))
      }
    }
    default:
      return (argument) => formatDecimal(textOf(argument, 'decimal'), specifier)
  }
}

function characterOf(codePoint: number, specifier: Specifier): string {
  if (codePoint >= 0 && codePoint <= 0x10ffff) return String.fromCodePoint(codePoint)
  throw specifierError(specifier, `was given ${codePoint}, which is not a code point`)
}

function hashCodeOf(argument: FormatArgument): number {
  const fold = (bits: bigint): number => Number(BigInt.asIntN(32, bits ^ (bits >> 32n)))
  switch (argument.type) {
    case 'boolean':
      return argument.text === 'true' ? 1231 : 1237
    case 'integer': {
      const value = Number(argument.text)
      return value === (value | 0) ? value : fold(BigInt(argument.text))
    }
    case 'decimal':
      return fold(new DataView(Float64Array.of(Number(argument.text)).buffer).getBigInt64(0, true))
    case 'date':
      return fold(BigInt(argument.epochMillis))
    default: {
      let hash = 0
      for (let index = 0; index < argument.text.length; index++)
        hash = (hash * 31 + argument.text.charCodeAt(index)) | 0
      return hash
    }
  }
}

function justify(text: string, { flags, width = 0 }: Specifier): string {
  return flags.includes('-') ? text.padEnd(width) : text.padStart(width)
}
