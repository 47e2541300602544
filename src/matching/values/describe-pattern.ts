import { tryParseJson } from '../../dialects/json/parse.ts'
import { printIndentedJson, printJson } from '../../dialects/json/print.ts'
import type { MultiValuePattern, Selection, ValuePattern } from '../../model/request-pattern.ts'

/** What a pattern expects, to stand beside the actual value. A value or document that must be equalled is shown bare. */
export function describePattern(pattern: MultiValuePattern): string {
  if ('absent' in pattern) return '(absent)'
  if ('equalTo' in pattern) return pattern.caseInsensitive ? `${pattern.equalTo} (in any case)` : pattern.equalTo
  if ('binaryEqualTo' in pattern) return pattern.binaryEqualTo
  if ('equalToXml' in pattern) return pattern.equalToXml
  if (!('equalToJson' in pattern)) return describeInline(pattern)
  const { equalToJson: json, ignoreArrayOrder, ignoreExtraElements } = pattern
  const notes = [ignoreArrayOrder && '(arrays in any order)', ignoreExtraElements && '(extra elements allowed)']
  return [printIndentedJson(typeof json === 'string' ? tryParseJson(json) : json), ...notes.filter(Boolean)].join('\n')
}

/** The pattern in its own words, on one line: `$.id equalTo 7`, `(contains a) or (absent)`. */
export function describeInline(pattern: MultiValuePattern): string {
  const list = (operands: ValuePattern[], joint: string): string =>
    operands.map((operand) => `(${describeInline(operand)})`).join(joint)
  if ('and' in pattern) return list(pattern.and, ' and ')
  if ('or' in pattern) return list(pattern.or, ' or ')
  if ('not' in pattern) return `not ${list([pattern.not], '')}`
  if ('includes' in pattern) return `includes ${list(pattern.includes, ', ')}`
  if ('hasExactly' in pattern) return `hasExactly ${list(pattern.hasExactly, ', ')}`
  if ('absent' in pattern) return 'absent'
  if ('anything' in pattern) return 'anything'
  if ('matchesJsonPath' in pattern) return describeSelection(pattern.matchesJsonPath)
  if ('matchesXPath' in pattern) return describeSelection(pattern.matchesXPath)
  return Object.entries(pattern)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key} ${typeof value === 'string' ? value : printJson(value)}`)
    .join(', ')
}

function describeSelection(selection: Selection): string {
  const { expression, inner } = splitSelection(selection)
  return inner ? `${expression} ${describeInline(inner)}` : expression
}

export function splitSelection(selection: Selection): { expression: string; inner?: ValuePattern } {
  if (typeof selection === 'string') return { expression: selection }
  const { expression, ...inner } = selection
  return { expression, inner: Object.keys(inner).length > 0 ? (inner as ValuePattern) : undefined }
}
