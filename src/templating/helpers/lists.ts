import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, isTruthy, itemsOf, membersOf, printValue, type TemplateValue } from '../values.ts'
import { integerFrom, quoted, spendOnValue, textOf } from './arguments.ts'
import { renderEach } from './blocks.ts'

const MAX_RANGE_ITEMS = 100_000
/** Copying a list is so quick that this many items make one step of work. */
const ITEMS_A_STEP = 64

function array(call: HelperCall): TemplateValue {
  spendOnValue(call, call.args)
  return isNull(call.args[0]) ? [] : call.args
}

function range(call: HelperCall): TemplateValue {
  // A query parameter is a list, which WireMock refuses here.
  const [from, to] = call.args.map((bound) => (itemsOf(bound) ? undefined : integerFrom(bound)))
  if (from === undefined || to === undefined) {
    return inlineError('range needs two integers; write a query parameter as `request.query.name.0`')
  }
  const length = Math.max(0, to - from + 1)
  if (length > MAX_RANGE_ITEMS) throw new Error(`${length} items are more than the limit of ${MAX_RANGE_ITEMS}`)
  call.spend(length)
  return Array.from({ length }, (_, index) => from + index)
}

/** Makes a changed copy of a list at `position=`, where `end` is the last place that `change` can work on. */
function listChange(
  change: (items: readonly TemplateValue[], index: number, call: HelperCall) => TemplateValue,
  placesPastTheLast: 0 | 1,
): Helper {
  return (call) => {
    if (isNull(call.subject)) return []
    const items = itemsOf(call.subject)
    if (!items) return inlineError(`${quoted(call.subject)} is not a list`)
    const end = Math.max(0, items.length - 1 + placesPastTheLast)
    const position = printValue(call.named.get('position') ?? 'end').toLowerCase()
    const index = position === 'start' ? 0 : position === 'end' ? end : integerFrom(position)
    if (index === undefined || index < 0 || index > end) {
      return inlineError(`position must be 'start', 'end' or an integer from 0 to ${end}`)
    }
    call.spend(Math.floor(items.length / ITEMS_A_STEP))
    return change(items, index, call)
  }
}

function addItem(items: readonly TemplateValue[], index: number, call: HelperCall): TemplateValue {
  if (call.args.length < 2) return inlineError('arrayAdd needs a list and an item to add')
  spendOnValue(call, call.args[1])
  return items.toSpliced(index, 0, call.args[1])
}

function joined(call: HelperCall, items: readonly TemplateValue[], separator: string): string {
  call.spend(items.length)
  const texts = items.map((item) => textOf(call, item))
  call.reserve(texts.reduce((length, text) => length + text.length, separator.length * (texts.length - 1)))
  return texts.join(separator)
}

function enclosed({ named }: HelperCall, text: string): string {
  return printValue(named.get('prefix')) + text + printValue(named.get('suffix'))
}

function arrayJoin(call: HelperCall): TemplateValue {
  const [separator, ...values] = call.args
  if (typeof separator !== 'string') return inlineError('arrayJoin takes the separator first, as a string')
  if (isNull(values[0])) return inlineError('arrayJoin needs a list, or some values, after the separator')
  const items = itemsOf(values[0]) ?? values
  if (items.length === 0) return ''
  if (!call.isBlock) return enclosed(call, joined(call, items, separator))
  return enclosed(
    call,
    renderEach(call, items.length, (index) => ({ context: items[index], parameters: [items[index]] }), separator),
  )
}

function join(call: HelperCall): TemplateValue {
  if (!isTruthy(call.subject)) return ''
  const separator = call.args.at(-1)
  if (call.args.length < 2 || typeof separator !== 'string') throw new Error('the last argument must be the separator')
  return enclosed(call, joined(call, itemsOf(call.subject) ?? call.args.slice(0, -1), separator))
}

function size({ subject }: HelperCall): TemplateValue {
  return (typeof subject === 'string' ? subject : (membersOf(subject) ?? itemsOf(subject)))?.length
}

export const listHelpers: Record<string, Helper> = {
  array,
  range,
  arrayAdd: listChange(addItem, 1),
  arrayRemove: listChange((items, index) => items.toSpliced(index, 1), 0),
  arrayJoin,
  join,
  size,
}
