import { JsonSyntaxError, parseJson } from '../dialects/json/parse.ts'
import { printJacksonJson } from '../dialects/json/print.ts'
import { entriesOf, objectFrom } from '../dialects/json/value.ts'
import { type Problem, pointerTo } from '../model/errors.ts'
import type { HeaderValues, ResponseDefinition } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable } from '../model/response.ts'
import type { InnerServices } from '../model/services.ts'
import type { BodyFileTemplates } from './body-file-templates.ts'
import { templateSpan } from './syntax/span.ts'
import type { Template } from './template.ts'
import { TemplateError } from './template-error.ts'

type PathVariables = ReadonlyMap<string, string> | undefined

export interface CompiledResponse {
  /** The templates that do not compile. If there is one, `render` throws a TemplateError. */
  readonly problems: Problem[]
  /** What compiles but may go wrong, such as a regex that can run away. */
  readonly warnings: Problem[]
  /** The definition with its templates filled in. A rendered `jsonBody` or body file becomes its `body`. */
  render(request: MockRequest, pathVariables: PathVariables, services: InnerServices): Awaitable<ResponseDefinition>
}

interface Tools {
  compile(source: string): Promise<Template>
  requestModel(request: MockRequest, pathVariables: PathVariables): unknown
  files: BodyFileTemplates
}

/** A text of a definition that may be a template, and how its rendered form is written into a copy. */
interface Slot {
  pointer: string
  source: string
  fill(rendered: ResponseDefinition, text: string): void
}

const HEADER_FIELDS = ['headers', 'additionalProxyRequestHeaders'] as const
const START = { line: 1, column: 1 }

export async function compileResponse(
  definition: ResponseDefinition,
  tools: Tools,
): Promise<CompiledResponse | undefined> {
  const slots = slotsOf(definition).filter(({ pointer, source }) => pointer === '/status' || templateSpan(source))
  const parameters = definition.transformerParameters ?? {}
  const rendersFile = bodyFieldOf(definition) === 'bodyFileName' && parameters.disableBodyFileTemplating !== true
  if (slots.length === 0 && !rendersFile) return undefined

  const problems: Problem[] = []
  const warnings: Problem[] = []
  const compiled: (Slot & { template: Template })[] = []
  let broken: TemplateError | undefined
  for (const slot of slots) {
    const { pointer } = slot
    try {
      const template = await tools.compile(slot.source)
      compiled.push({ ...slot, template })
      warnings.push(...template.warnings.map((message) => ({ pointer, message })))
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error
      problems.push({ pointer, message: error.message })
      broken ??= error
    }
  }

  const render: CompiledResponse['render'] = (request, pathVariables, services) => {
    if (broken) throw broken
    const model = { request: tools.requestModel(request, pathVariables), parameters }
    const rendered = { ...definition }
    const pending: Promise<void>[] = []
    for (const { template, pointer, fill } of compiled) {
      try {
        const text = template.render(model, services)
        if (typeof text === 'string') fill(rendered, text)
        else pending.push(text.then((late) => fill(rendered, late)).catch((error) => rethrow(error, pointer)))
      } catch (error) {
        if (pending.length === 0) rethrow(error, pointer)
        pending.push(Promise.reject(error).catch(() => rethrow(error, pointer)))
        break
      }
    }
    if (pending.length === 0 && !rendersFile) return rendered
    return Promise.all(pending).then(async () => {
      const body = rendersFile && (await tools.files.render(rendered.bodyFileName as string, model, services))
      return body ? { ...rendered, bodyFileName: undefined, ...body } : rendered
    })
  }
  return { problems, warnings, render }
}

function rethrow(error: unknown, pointer: string): never {
  throw error instanceof TemplateError ? error.within(pointer) : error
}

/** The field that gives the body, where a definition has several. */
function bodyFieldOf(definition: ResponseDefinition): string | undefined {
  return (['body', 'jsonBody', 'base64Body', 'bodyFileName'] as const).find((field) => definition[field] !== undefined)
}

function slotsOf(definition: ResponseDefinition): Slot[] {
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
  return slots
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
