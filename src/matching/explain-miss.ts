import { unicodeEscape } from '../dialects/json/unicode-escape.ts'
import type { MockRequest } from '../model/request.ts'
import { type ComparedPart, type Comparison, clip, type Difference } from './comparison.ts'
import type { Comparable } from './near-miss.ts'

const MAX_PARTS_SHOWN = 40
const MAX_LINES = 30
const MAX_LINE_LENGTH = 300
const MAX_LABEL_WIDTH = 40
const MAX_EXPECTED_WIDTH = 70

/** Control characters, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu

/** The body of the 404, which also goes to the log. */
export function explainMiss(
  request: MockRequest,
  closest: { stub: Pick<Comparable, 'mapping' | 'origin'>; comparison: Comparison } | undefined,
): string {
  const heading = headingOf(request)
  if (!closest) return `${heading}There are no stubs.\n`
  const { mapping, origin } = closest.stub
  const name = mapping.name === undefined ? mapping.id : `"${mapping.name}" (${mapping.id})`
  const place = origin ? `\nFrom: ${printable(origin.file + (origin.pointer && ` at ${origin.pointer}`))}` : ''
  return `${heading}Closest stub: ${printable(name)}${place}\n\n${describeComparison(closest.comparison)}\n`
}

/** The same for a request that was not compared with the stubs, because its body cannot be read. */
export function explainRefusal(request: MockRequest, reason: string): string {
  return `${headingOf(request)}${printable(reason)}\n`
}

function headingOf({ method, url }: MockRequest): string {
  return `Request was not matched\n\n${printable(`${method} ${url}`)}\n\n`
}

/** A table of expected beside actual, with `>>` before the parts that fail, then the differences and the hints. */
export function describeComparison({ parts }: Comparison): string {
  const failing = parts.filter(({ matches }) => !matches).slice(0, MAX_PARTS_SHOWN)
  const shown = parts.length > MAX_PARTS_SHOWN ? failing : parts
  const notShown = shown.length < parts.length ? [`(${parts.length - shown.length} more parts are not shown)`] : []
  const table = [...layOut([HEADING, ...shown.flatMap(rowsOf)]), ...notShown]
  const notes = shown.flatMap(notesOn)
  return (notes.length > 0 ? [...table, '', ...notes] : table).join('\n')
}

interface Row {
  label: string
  expected: string
  separator: string
  actual: string
}

const HEADING: Row = { label: '', expected: 'Expected', separator: '|', actual: 'Actual' }

function rowsOf(part: ComparedPart): Row[] {
  const expected = linesOf(part.expected)
  const actual = linesOf(part.actual)
  // Where paths say what differs, marks on lines would only add false alarms about layout and order.
  const marksLines = !part.matches && !part.differences && expected.length > 1 && actual.length > 1
  const rows: Row[] = []
  for (let at = 0; at < Math.max(expected.length, actual.length); at++) {
    const [left = '', right = ''] = [expected[at], actual[at]]
    const differs =
      marksLines && ((left !== '' && !actual.includes(left)) || (right !== '' && !expected.includes(right)))
    const label = at > 0 ? '' : `${part.matches ? '  ' : '>>'} ${printable(part.label).slice(0, MAX_LABEL_WIDTH)}`
    rows.push({ label, expected: left.slice(0, MAX_EXPECTED_WIDTH), separator: differs ? '!' : '|', actual: right })
    for (let from = MAX_EXPECTED_WIDTH; from < left.length; from += MAX_EXPECTED_WIDTH) {
      rows.push({ label: '', expected: left.slice(from, from + MAX_EXPECTED_WIDTH), separator: '|', actual: '' })
    }
  }
  return rows
}

function linesOf(text: string): string[] {
  const lines = text.split(/\r?\n/)
  const shown = lines.slice(0, MAX_LINES).map((line) => printable(line.replaceAll('\t', '  ')))
  return lines.length > MAX_LINES ? [...shown, '... (more lines)'] : shown
}

function layOut(rows: Row[]): string[] {
  const labelWidth = Math.max(...rows.map(({ label }) => label.length))
  const expectedWidth = Math.max(...rows.map(({ expected }) => expected.length))
  return rows.map(({ label, expected, separator, actual }) =>
    `${label.padEnd(labelWidth)}  ${expected.padEnd(expectedWidth)} ${separator} ${actual}`.trimEnd(),
  )
}

function notesOn({ label, differences = [], hint }: ComparedPart): string[] {
  const describe = ({ path, expected = 'nothing', actual = 'nothing' }: Difference): string =>
    printable(`${label} at ${path}: expected ${expected}, found ${actual}`, 2 * MAX_LINE_LENGTH)
  return [...differences.map(describe), ...(hint ? [printable(`Hint: ${hint}`, 2 * MAX_LINE_LENGTH)] : [])]
}

/** One line of bounded length that a terminal shows as it is. */
function printable(text: string, length = MAX_LINE_LENGTH): string {
  return clip(text, length).replace(UNPRINTABLE, (character) => {
    const escaped = JSON.stringify(character).slice(1, -1)
    return escaped === character ? unicodeEscape(character) : escaped
  })
}
