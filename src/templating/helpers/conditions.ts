import { isJsonNumber } from '../../dialects/json/value.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { DateValue, isNull, isTruthy, itemsOf, membersOf, printValue, type TemplateValue } from '../values.ts'
import { quoted, spendOnText, textOf } from './arguments.ts'

/** As a block it picks a branch. Inline it gives a boolean, or the value of `yes=` or `no=`. */
function condition(holds: (call: HelperCall) => boolean): Helper {
  return (call) => {
    const result = holds(call)
    if (call.isBlock) return result ? call.content() : call.otherwise()
    return call.named.get(result ? 'yes' : 'no') ?? result
  }
}

/** Java's `equals`, except that numbers of any kind compare by value. */
function equals(call: HelperCall, a: TemplateValue, b: TemplateValue): boolean {
  call.spend(1)
  if (isNull(a) || isNull(b)) return isNull(a) && isNull(b)
  if (isJsonNumber(a) && isJsonNumber(b)) return Number(a) === Number(b)
  if (typeof a !== 'object' || typeof b !== 'object') return a === b
  if (a instanceof DateValue && b instanceof DateValue) return a.epochMillis === b.epochMillis
  const [items, otherItems] = [itemsOf(a), itemsOf(b)]
  if (items || otherItems) {
    return items?.length === otherItems?.length && !items?.some((item, i) => !equals(call, item, otherItems?.[i]))
  }
  const [members, otherMembers] = [membersOf(a), membersOf(b)]
  if (!members || !otherMembers) return a.constructor === b.constructor && printValue(a) === printValue(b)
  const other = new Map(otherMembers)
  return members.length === other.size && members.every(([k, v]) => other.has(k) && equals(call, v, other.get(k)))
}

function ordering(accepts: (sign: number) => boolean): Helper {
  return condition(({ subject, args }) => {
    const [a, b] = [sortKey(subject), sortKey(args[1])]
    if (a && a.kind === b?.kind) return accepts(a.key < b.key ? -1 : Number(a.key > b.key))
    const fix = "compare two numbers, strings or dates; `(math value '+' 0)` makes a number of a request's text"
    throw new Error(`${quoted(subject)} and ${quoted(args[1])} are not of one kind: ${fix}`)
  })
}

function sortKey(value: TemplateValue): { kind: string; key: number | string | boolean } | undefined {
  if (isJsonNumber(value)) return { kind: 'number', key: Number(value) }
  if (value instanceof DateValue) return { kind: 'date', key: value.epochMillis }
  return typeof value === 'string' || typeof value === 'boolean' ? { kind: typeof value, key: value } : undefined
}

/** The block forms of `contains` and `matches` ignore `{{else}}`. */
export function blockOrBoolean(call: HelperCall, result: boolean): TemplateValue {
  if (!call.isBlock) return result
  return result ? call.content() : ''
}

function contains(call: HelperCall): TemplateValue {
  if (call.args.length < 2) return inlineError('contains needs a text or a list, and what to look for')
  const [within, sought] = call.args
  // Even as a block, WireMock prints the word.
  if (isNull(within) || isNull(sought)) return false
  const items = itemsOf(within)
  if (!items) return blockOrBoolean(call, textOf(call, within).includes(printValue(sought)))
  const wanted = isJsonNumber(sought) || typeof sought === 'boolean' ? sought : printValue(sought)
  return blockOrBoolean(
    call,
    items.some((item) => equals(call, item, wanted)),
  )
}

function sameArguments(call: HelperCall): boolean {
  if (typeof call.subject === 'string') spendOnText(call, call.subject.length)
  return equals(call, call.subject, call.args[1])
}

/** These three take only numbers. For anything else they print nothing. */
function parity(pick: (odd: boolean, words: readonly TemplateValue[]) => TemplateValue): Helper {
  return ({ subject, args }) =>
    isJsonNumber(subject) ? pick(Math.trunc(+subject) % 2 !== 0, args.slice(1)) : undefined
}

export const conditionHelpers: Record<string, Helper> = {
  eq: condition(sameArguments),
  neq: condition((call) => !sameArguments(call)),
  gt: ordering((sign) => sign > 0),
  gte: ordering((sign) => sign >= 0),
  lt: ordering((sign) => sign < 0),
  lte: ordering((sign) => sign <= 0),
  and: condition(({ subject, args }) => isTruthy(subject) && args.every(isTruthy)),
  or: condition(({ subject, args }) => isTruthy(subject) || args.some(isTruthy)),
  not: condition(({ subject }) => !isTruthy(subject)),
  contains,
  isOdd: parity((odd, [word = 'odd']) => (odd ? word : undefined)),
  isEven: parity((odd, [word = 'even']) => (odd ? undefined : word)),
  stripes: parity((odd, [evenWord = 'even', oddWord = 'odd']) => (odd ? oddWord : evenWord)),
}
