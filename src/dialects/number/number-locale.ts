import { DEFAULT_LOCALE } from '../locale.ts'
import { currencyOf, decimalsOf } from './currencies.ts'
import { type Affixes, type NumberLayout, PLAIN_LAYOUT } from './decimal-pattern.ts'

/** How a locale writes the parts of a number. */
export interface NumberSymbols {
  /** Zero to nine, unless they are the ASCII ones. */
  readonly digits?: readonly string[]
  readonly point: string
  readonly group: string
  readonly minus: string
  readonly percent: string
  readonly exponent: string
  readonly currencySymbol: string
  readonly currencyCode: string
  /** A few countries write money with another point or group separator. */
  forMoney(): NumberSymbols
}

export type NumberStyle = 'default' | 'integer' | 'percent' | 'currency'

/** What Java takes for the currency of a locale without a country. */
const NO_CURRENCY = 'XXX'
/** Long enough to be grouped in every locale, and with decimals. */
const SAMPLE = 1_234_567.5
const NUMERIC_PARTS = ['integer', 'group', 'decimal', 'fraction']

const US_SYMBOLS: NumberSymbols = {
  point: '.',
  group: ',',
  minus: '-',
  percent: '%',
  exponent: 'E',
  currencySymbol: '$',
  currencyCode: 'USD',
  forMoney: () => US_SYMBOLS,
}

/** The symbols of the locale with this BCP 47 tag. The default locale needs no Intl. */
export function numberSymbols(tag: string, style: 'decimal' | 'currency' = 'decimal'): NumberSymbols {
  if (tag === DEFAULT_LOCALE) return US_SYMBOLS
  const currencyCode = currencyCodeOf(tag)
  const part = (type: string, options: Intl.NumberFormatOptions): string =>
    intlFormat(tag, options)
      .formatToParts(-SAMPLE)
      .find((candidate) => candidate.type === type)?.value ?? ''
  const plain = intlFormat(tag, {})
  const digits = Array.from({ length: 10 }, (_, digit) => plain.format(digit))
  return {
    digits: digits[0] === '0' ? undefined : digits,
    point: part('decimal', { style, minimumFractionDigits: 1 }),
    group: javaGroup(part('group', { style })),
    minus: affixesOf(plain.formatToParts(-SAMPLE))[0],
    percent: part('percentSign', { style: 'percent' }),
    exponent: part('exponentSeparator', { notation: 'scientific' }),
    currencySymbol: currencyCode === NO_CURRENCY ? '¤' : part('currency', { style: 'currency' }),
    currencyCode,
    forMoney: () => numberSymbols(tag, 'currency'),
  }
}

/** The layout that Java's `NumberFormat` has for a style in a locale. */
export function standardLayout(style: NumberStyle, tag: string): NumberLayout {
  const symbols = numberSymbols(tag, style === 'currency' ? 'currency' : 'decimal')
  const layout: NumberLayout = { ...PLAIN_LAYOUT, symbols, positive: ['', ''], negative: [symbols.minus, ''] }
  if (style === 'default') return layout
  if (style === 'integer') return { ...layout, maxFractionDigits: 0 }

  // Intl puts a space between a symbol of letters and the digits, and Java does not. So ask where a $ goes.
  const format = intlFormat(tag, { style, currency: 'USD', currencyDisplay: 'narrowSymbol' })
  const decimals = style === 'currency' ? decimalsOf(symbols.currencyCode) : 0
  return {
    ...layout,
    positive: affixesOf(format.formatToParts(SAMPLE), symbols.currencySymbol),
    negative: affixesOf(format.formatToParts(-SAMPLE), symbols.currencySymbol),
    multiplier: style === 'percent' ? 100 : 1,
    minFractionDigits: decimals,
    maxFractionDigits: decimals,
  }
}

function affixesOf(parts: readonly Intl.NumberFormatPart[], currencySymbol = ''): Affixes {
  const texts = parts.map(({ type, value }) => (type === 'currency' ? currencySymbol : value))
  const isNumeric = ({ type }: Intl.NumberFormatPart): boolean => NUMERIC_PARTS.includes(type)
  return [texts.slice(0, parts.findIndex(isNumeric)).join(''), texts.slice(parts.findLastIndex(isNumeric) + 1).join('')]
}

function intlFormat(tag: string, options: Intl.NumberFormatOptions): Intl.NumberFormat {
  return new Intl.NumberFormat([tag, DEFAULT_LOCALE], { currency: currencyCodeOf(tag), ...options })
}

function currencyCodeOf(tag: string): string {
  const [, country] = tag.split('-')
  return (country && currencyOf(country)) || NO_CURRENCY
}

/** Swiss numbers have a typographic apostrophe in Java, and a plain one in newer locale data. */
function javaGroup(separator: string): string {
  return separator === "'" ? '’' : separator
}
