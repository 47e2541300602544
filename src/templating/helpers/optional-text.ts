import { isNull, printValue, type TemplateValue } from '../values.ts'

/** An argument as it prints; undefined if it is null or was left out. */
export function optionalText(value: TemplateValue): string | undefined {
  return isNull(value) ? undefined : printValue(value)
}
