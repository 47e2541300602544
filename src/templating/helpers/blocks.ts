import type { BlockScope, Helper, HelperCall } from '../helper.ts'
import { isTruthy, itemsOf, membersOf } from '../values.ts'
import { requireInteger } from './arguments.ts'

/** Renders the block once for each scope. */
export function renderEach(call: HelperCall, count: number, scopeAt: (index: number) => BlockScope, glue = ''): string {
  let output = ''
  for (let index = 0; index < count; index++) {
    output += (index > 0 ? glue : '') + call.content(scopeAt(index))
    call.reserve(output.length)
  }
  return output
}

/** The values of `@index` and its kin. The flags print their own name, or nothing. */
function loopData(key: string | number, index: number, position: number, count: number): BlockScope['data'] {
  return (name) => {
    if (name === 'key') return key
    if (name === 'index') return index
    if (name === 'first') return position === 0 ? name : ''
    if (name === 'last') return position === count - 1 ? name : ''
    // A loop over a map has no more than those.
    if (typeof key === 'string') return undefined
    if (name === 'index_1') return index + 1
    if (name === 'odd' || name === 'even') return (index % 2 === 0) === (name === 'even') ? name : ''
    return undefined
  }
}

function each(call: HelperCall): string {
  const items = itemsOf(call.subject)
  const members = items ? undefined : membersOf(call.subject)
  const count = (items ?? members)?.length ?? 0
  if (count === 0) return call.otherwise()
  if (!call.isBlock) return ''
  const base = items ? requireInteger(call.named.get('base'), '`base`', 0) : 0
  return renderEach(call, count, (position) => {
    const [key, context] = members?.[position] ?? [base + position, items?.[position]]
    return { context, parameters: [context, key], data: loopData(key, base + position, position, count) }
  })
}

/** Even after `{{else}}`, the value is `this`. */
function renderWith(call: HelperCall): string {
  const context = call.subject
  return isTruthy(context) ? call.content({ context, parameters: [context] }) : call.otherwise({ context })
}

/** `{{#name}}…{{/name}}` where the name is a value: a loop for a list, a test for a boolean, and otherwise `with`. */
export function renderSection(call: HelperCall): string {
  if (itemsOf(call.subject)) return each(call)
  if (!isTruthy(call.subject)) return call.otherwise()
  return call.subject === true ? call.content() : renderWith(call)
}

export const blockHelpers: Record<string, Helper> = {
  if: (call) => (isTruthy(call.subject) ? call.content() : call.otherwise()),
  unless: (call) => (isTruthy(call.subject) ? call.otherwise() : call.content()),
  each,
  with: renderWith,
}
