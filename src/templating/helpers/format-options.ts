import type { HelperCall } from '../helper.ts'
import { isNull, type TemplateValue } from '../values.ts'
import { textOf } from './arguments.ts'

const FORMATS_A_CALL_SITE = 32
/** Setting up a locale takes as long as thousands of ordinary steps. */
const STEPS_TO_COMPILE = 2000

/** An argument as it prints; undefined if it is null or was left out. */
export function optionalText(call: HelperCall, value: TemplateValue): string | undefined {
  return isNull(value) ? undefined : textOf(call, value)
}

/**
 * Like `call.compiled`, for formats that are slow to make and whose locale may differ from call to call:
 * it keeps the last few, and counts each new one against the limit on work.
 */
export function recentFormat<Inputs extends (string | undefined)[], Format>(
  call: HelperCall,
  compile: (...inputs: Inputs) => Format,
  ...inputs: Inputs
): Format {
  const formats = call.compiled(newCache) as Map<string, Format>
  const key = JSON.stringify(inputs)
  let format = formats.get(key)
  if (format === undefined) {
    call.spend(STEPS_TO_COMPILE)
    format = compile(...inputs)
    if (formats.size === FORMATS_A_CALL_SITE) formats.clear()
    formats.set(key, format)
  }
  return format
}

function newCache(): Map<string, unknown> {
  return new Map()
}
