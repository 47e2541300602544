import { JsonSyntaxError, parseJson } from '../dialects/json/parse.ts'
import { printJacksonJson } from '../dialects/json/print.ts'
import { entriesOf, objectFrom } from '../dialects/json/value.ts'
import { pointerTo } from '../model/errors.ts'
import type { HeaderValues, ResponseDefinition } from '../model/mapping.ts'
import { templateSpan } from './syntax/span.ts'
import { TemplateError } from './template-error.ts'

/** A text of a definition that may be a template, and how its rendered form is written into a copy. */
export interface Slot {
  pointer: string
  source: string
  fill(rendered: ResponseDefinition, text: string): void
}

const HEADER_FIELDS = ['headers', 'additionalProxyRequestHeaders'] as const
const START = { line: 1, column: 1 }

/** The field that gives the body, where a definition has several. */
export function bodyFieldOf(definition: ResponseDefinition): string | undefined {
  return (['body', 'jsonBody', 'base64Body', 'bodyFileName'] as const).find((field) => definition[field] !== undefined)
}

/** The texts of a definition that hold templates. */
export function slotsOf(definition: ResponseDefinition): Slot[] {
  const bodyField = bodyFieldOf(definition)
  const slots = HEADER_FIELDS.flatMap((field) => headerSlots(field, definition[field] ?? {}))
  const add = (field: string, source: unknown, fill: Slot['fill']): void => {
    if (typeof source === 'string') slots.push({ pointer: `/${field}`, source, fill })
  }
  add('status', definition.status, (rendered, text) => {
    rendered.status = statusFrom(text)
  })
  for (const field of ['proxyBaseUrl', 'body', 'bodyFileName'] as const) {
    if (field !== 'proxyBaseUrl' && field !== bodyField) continue
    add(field, definition[field], (rendered, text) => {
      rendered[field] = text
    })
  }
  if (bodyField === 'jsonBody') {
    add('jsonBody', printJacksonJson(definition.jsonBody), (rendered, text) => {
      rendered.body = checkedJson(text)
      rendered.jsonBody = undefined
    })
  }
  return slots.filter(({ pointer, source }) => pointer === '/status' || templateSpan(source))
}

function headerSlots(field: (typeof HEADER_FIELDS)[number], headers: HeaderValues): Slot[] {
  return entriesOf(headers).flatMap(([name, values]) =>
    [values].flat().map((source, index) => {
      const pointer = pointerTo(`/${field}`, name)
      const fill: Slot['fill'] = (rendered, text) => {
        const own = rendered[field] === headers ? objectFrom(entriesOf(headers)) : (rendered[field] as HeaderValues)
        const earlier = own[name]
        own[name] = Array.isArray(earlier) ? earlier.with(index, onOneLine(text)) : onOneLine(text)
        rendered[field] = own
      }
      return { pointer: Array.isArray(values) ? pointerTo(pointer, index) : pointer, source, fill }
    }),
  )
}

/** Request data must not be able to end a header and start another. */
function onOneLine(text: string): string {
  return text.replace(/[^\t -~\x80-\uffff]/g, ' ')
}

function statusFrom(text: string): number {
  if (/^\s*[2-9]\d\d\s*$/.test(text)) return Number(text)
  throw new TemplateError(`it gave ${JSON.stringify(text.slice(0, 40))}, not a status code from 200 to 999`, START)
}

function checkedJson(text: string): string {
  try {
    parseJson(text)
    return text
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error
    const fix = 'to insert text that needs escaping, use `body` with the `jsonString` helper'
    throw new TemplateError(`the result is not JSON (${error.message}); ${fix}`, START)
  }
}
