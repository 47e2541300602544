import { javaTrim } from '../dialects/java-trim.ts'
import { memberOf } from '../dialects/json/value.ts'
import { isNull, isPlainMap, itemsOf, membersOf, TemplateObject, type TemplateValue } from './values.ts'

// Handlebars.java lets a path call any method of a Java object that takes no arguments. These are the useful ones.
const STRING_METHODS = new Map<string, (text: string) => TemplateValue>([
  ['length', (text) => text.length],
  ['empty', (text) => text === ''],
  ['blank', (text) => text.trim() === ''],
  ['trim', javaTrim],
  ['strip', (text) => text.trim()],
  ['toLowerCase', (text) => text.toLowerCase()],
  ['toUpperCase', (text) => text.toUpperCase()],
  ['toString', (text) => text],
])
const LIST_METHODS = new Map<string, (items: readonly TemplateValue[]) => TemplateValue>([
  ['size', (items) => items.length],
  ['length', (items) => items.length],
  ['empty', (items) => items.length === 0],
])
const MAP_METHODS = new Map<string, (members: readonly (readonly [string, TemplateValue])[]) => TemplateValue>([
  ['size', (members) => members.length],
  ['empty', (members) => members.length === 0],
  ['keySet', (members) => members.map(([key]) => key)],
  ['values', (members) => members.map(([, value]) => value)],
])

const GETTER = /^(?:get|is)([A-Z])/

export function readPath(start: TemplateValue, steps: readonly string[]): TemplateValue {
  let value = start
  for (const step of steps) value = readMember(value, step)
  return value
}

/** One step of a path such as `a.b.0`. Only data and the methods above are in reach, never a prototype. */
export function readMember(value: TemplateValue, name: string): TemplateValue {
  if (isNull(value)) return undefined
  const member =
    value instanceof TemplateObject ? value.member(name) : isPlainMap(value) ? memberOf(value, name) : undefined
  if (member !== undefined) return member
  const items = itemsOf(value)
  return items && /^\d+$/.test(name) ? items[Number(name)] : callMethod(value, name)
}

function callMethod(value: TemplateValue, name: string): TemplateValue {
  const method = name.replace(GETTER, (_, initial: string) => initial.toLowerCase())
  if (typeof value === 'string') return STRING_METHODS.get(method)?.(value)
  if (value instanceof TemplateObject && !value.holdsUserKeys) {
    if (method === 'toString') return value.toString()
    if (method !== name) return readMember(value, method)
  }
  const items = itemsOf(value)
  if (items) return LIST_METHODS.get(method)?.(items)
  const members = MAP_METHODS.has(method) ? membersOf(value) : undefined
  return members && MAP_METHODS.get(method)?.(members)
}
