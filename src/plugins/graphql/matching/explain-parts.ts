import { equalParts, type Part } from './normal-form.ts'
import { enumsIn, showValue } from './show-value.ts'
import { type Description, sideBySide } from './side-by-side.ts'
import { equalValues, type Value } from './value.ts'

const MAX_LINES = 2000
const MAX_ARGUMENTS_SHOWN = 50
/** A value with this many more items than the stub's is not searched for the first that differs. */
const MAX_EXTRA_ITEMS = 1000

/** Both operations as GraphQL, and the first place where they differ. */
export function explainParts(expected: Part, actual: Part): Description {
  const enums = enumsIn([...expected.values, ...actual.values])
  const hint =
    expected.label === actual.label
      ? differenceIn(expected, actual, [expected.label], enums)
      : `The stub has a ${expected.label}, and the request a ${actual.label}.`
  return { ...sideBySide(linesOf(expected, enums), linesOf(actual, enums)), hint }
}

export function linesOf(operation: Part, enums: ReadonlySet<string> = new Set()): string[] {
  const lines: string[] = []
  function headOf(part: Part): string {
    const shown = part.arguments
      .slice(0, MAX_ARGUMENTS_SHOWN)
      .map(([name, value]) => `${name}: ${showValue(value, enums)}`)
    const head = shown.length > 0 ? `${part.label}(${shown.join(', ')})` : part.label
    return [head, ...part.directives.slice(0, MAX_ARGUMENTS_SHOWN).map(headOf)].join(' ')
  }
  function add(part: Part, indent: string): void {
    if (lines.length >= MAX_LINES) return
    lines.push(indent + headOf(part) + (part.selections.length > 0 ? ' {' : ''))
    for (const selection of part.selections) add(selection, `${indent}  `)
    if (part.selections.length > 0) lines.push(`${indent}}`)
  }
  add(operation, '')
  return lines
}

function differenceIn(expected: Part, actual: Part, path: string[], enums: ReadonlySet<string>): string | undefined {
  if (equalParts(expected, actual)) return undefined
  const place = `In ${path.join(' > ')}`
  const inArguments = differenceInMembers(new Map(expected.arguments), new Map(actual.arguments), '', enums)
  if (inArguments) return `${place}, the argument ${inArguments}.`

  const unpaired = [...actual.directives, ...actual.selections]
  const take = (test: (part: Part) => boolean): Part | undefined => {
    const at = unpaired.findIndex(test)
    return at < 0 ? undefined : unpaired.splice(at, 1)[0]
  }
  const [wanted] = [...expected.directives, ...expected.selections].filter(
    (part) => !take((other) => equalParts(part, other)),
  )
  if (!wanted) return `${place}, the request has \`${unpaired[0]?.label}\` and the stub does not.`
  const partner = take(({ label }) => label === wanted.label)
  if (partner) return differenceIn(wanted, partner, [...path, wanted.label], enums)
  return `${place}, the stub has \`${wanted.label}\` and the request does not.`
}

function differenceInMembers(
  expected: ReadonlyMap<string, Value>,
  actual: ReadonlyMap<string, Value>,
  prefix: string,
  enums: ReadonlySet<string>,
): string | undefined {
  for (const name of [...expected.keys(), ...actual.keys()]) {
    const [wanted, found] = [expected.get(name), actual.get(name)]
    if (wanted && found && equalValues(wanted, found)) continue
    const inside =
      wanted && found && areComparable(wanted, found)
        ? differenceInMembers(membersOf(wanted), membersOf(found), `${prefix}${name}.`, enums)
        : undefined
    const shown = (value: Value | undefined): string => (value ? showValue(value, enums) : 'left out')
    return inside ?? `\`${prefix}${name}\` should be ${shown(wanted)}, but is ${shown(found)}`
  }
  return undefined
}

function areComparable(wanted: Value, found: Value): boolean {
  if (wanted.width === undefined || found.width === undefined) return false
  return found.width <= wanted.width + MAX_EXTRA_ITEMS && !wanted.names === !found.names
}

function membersOf({ items = [], names }: Value): Map<string, Value> {
  return new Map(items.map((item, at) => [names?.[at] ?? String(at), item]))
}
