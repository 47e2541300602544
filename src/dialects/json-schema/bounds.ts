import { isJsonNumber, type JsonValue } from '../json/value.ts'
import { fail, type Keyword } from './check.ts'

/** Gives undefined for a value of a kind that the keyword does not apply to. */
type Measure = (value: JsonValue) => number | undefined

/** The keyword for the least or the greatest size of a string, an array or an object. */
export function sizeBound(bound: 'least' | 'most', unit: string, measure: Measure): Keyword {
  return (operand) => {
    if (!isJsonNumber(operand)) return undefined
    const limit = Number(operand)
    return (value) => {
      const size = measure(value)
      if (size === undefined || (bound === 'least' ? size >= limit : size <= limit)) return undefined
      return fail(`must have at ${bound} ${limit} ${unit}${limit === 1 ? '' : 's'}, but has ${size}`)
    }
  }
}
