import type { HelperCall } from '../helper.ts'
import { isNull, type TemplateValue } from '../values.ts'
import { textOf } from './arguments.ts'

/** Longer ones are refused, with a message that says more than the limit on work would. */
const LONGEST_PATTERN = 1000
const FORMATS_A_CALL_SITE = 32
/** Any letter of a pattern may need Intl, which takes as long as a hundred ordinary steps. */
const STEPS_A_CHARACTER = 100

/** An argument as it prints; undefined if it is null or was left out. */
export function optionalText(call: HelperCall, value: TemplateValue): string | undefined {
  return isNull(value) ? undefined : textOf(call, value)
}

/**
 * Like `call.compiled`, for formats that are slow to make and may differ from call to call:
 * it keeps the last few, and counts each new one against the limit on work.
 */
export function recentFormat<Inputs extends (string | undefined)[], Format>(
  call: HelperCall,
  compile: (...inputs: Inputs) => Format,
  ...inputs: Inputs
): Format {
  const formats = call.compiled(newCache) as Map<string, Format>
  const key = inputs.length === 1 ? String(inputs[0]) : JSON.stringify(inputs)
  let format = formats.get(key)
  if (format === undefined) {
    call.spend(Math.min(key.length, LONGEST_PATTERN) * STEPS_A_CHARACTER)
    format = compile(...inputs)
    if (formats.size === FORMATS_A_CALL_SITE) formats.clear()
    formats.set(key, format)
  }
  return format
}

function newCache(): Map<string, unknown> {
  return new Map()
}
