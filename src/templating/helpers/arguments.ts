import { isJsonNumber } from '../../dialects/json/value.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, itemsOf, membersOf, printValue, type TemplateValue } from '../values.ts'

/** How many characters a helper reads for one step of work. */
const CHARACTERS_A_STEP = 64

/** Counts the reading of a text against the limit on work. */
export function spendOnText(call: HelperCall, length: number): void {
  call.spend(Math.floor(length / CHARACTERS_A_STEP))
}

/** Building values from a text, or a text from values, takes about eight times as long as reading it. */
export function spendOnParsing(call: HelperCall, text: string): void {
  spendOnText(call, 8 * text.length)
}

/** Counts a walk through a value. A list can hold another many times over, so it is also counted as it grows. */
export function spendOnValue(call: HelperCall, value: TemplateValue): void {
  call.spend(1)
  if (typeof value === 'string') spendOnText(call, value.length)
  for (const item of itemsOf(value) ?? membersOf(value) ?? []) spendOnValue(call, item)
}

/** A value's printed form, which the helper is about to read through. */
export function textOf(call: HelperCall, value: TemplateValue): string {
  const text = printValue(value)
  if (typeof value === 'string') spendOnText(call, text.length)
  else spendOnParsing(call, text)
  return text
}

/** The text that a helper works on: its block's content, or else its subject. */
export function inputText(call: HelperCall): string {
  return textOf(call, call.isBlock ? call.content() : call.subject)
}

/** A number with its fraction dropped, or text that spells an integer; undefined for anything else. */
export function integerFrom(value: TemplateValue): number | undefined {
  const number = isJsonNumber(value) || /^[+-]?\d+$/.test(printValue(value)) ? Math.trunc(Number(String(value))) : NaN
  return Number.isSafeInteger(number) ? number + 0 : undefined
}

/** Like `integerFrom`, but throws, naming `what`. A missing value gives the fallback, if there is one. */
export function requireInteger(value: TemplateValue, what: string, fallback?: number): number {
  const integer = isNull(value) ? fallback : integerFrom(value)
  if (integer === undefined) throw new Error(`${what} must be an integer, but is ${quoted(value)}`)
  return integer
}

/** A value as an error message shows it. */
export function quoted(value: TemplateValue): string {
  if (isNull(value)) return 'missing'
  const text = printValue(value)
  return `'${text.length > 60 ? `${text.slice(0, 60)}…` : text}'`
}

export function riskyRegexWarning(source: string): string {
  return `the regex ${quoted(source)} repeats in more than one way, so it can be very slow on some text`
}

/** A helper that lays out the text of its block, or of a string, as `format=` says. */
export function formatter(language: string, layOut: (text: string, format: 'pretty' | 'compact') => string): Helper {
  return (call) => {
    const text = call.isBlock || typeof call.subject === 'string' ? inputText(call) : ''
    if (text.trim() === '') return inlineError(`expected a block of ${language}, or a string of it`)
    const format = call.named.get('format') ?? 'pretty'
    if (format !== 'pretty' && format !== 'compact') return inlineError("format must be 'pretty' or 'compact'")
    spendOnParsing(call, text)
    return layOut(text, format)
  }
}
