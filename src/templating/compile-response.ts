import type { Problem } from '../model/errors.ts'
import type { ResponseDefinition } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable } from '../model/response.ts'
import type { InnerServices } from '../model/services.ts'
import type { BodyFileTemplates } from './body-file-templates.ts'
import { bodyFieldOf, type Slot, slotsOf } from './response-slots.ts'
import type { Template } from './template.ts'
import { rethrowWithin, TemplateError } from './template-error.ts'

type PathVariables = ReadonlyMap<string, string> | undefined

export interface CompiledResponse {
  /** The templates that do not compile. If there is one, `render` throws a TemplateError. */
  readonly problems: Problem[]
  /** What compiles but may go wrong, such as a regex that can run away. */
  readonly warnings: Problem[]
  /** The definition with its templates filled in. A rendered `jsonBody` or body file becomes its `body`. */
  render(request: MockRequest, pathVariables: PathVariables, services: InnerServices): Awaitable<ResponseDefinition>
}

/** The part of `Templating` that is needed here. */
interface Tools {
  compile(source: string): Promise<Template>
  requestModel(request: MockRequest, pathVariables: PathVariables): unknown
}

type CompiledSlot = Omit<Slot, 'source'> & { template: Template }
type Model = Record<string, unknown>

export async function compileResponse(
  definition: ResponseDefinition,
  tools: Tools,
  files: BodyFileTemplates,
): Promise<CompiledResponse | undefined> {
  const slots = slotsOf(definition)
  const parameters = definition.transformerParameters ?? {}
  const rendersFile = bodyFieldOf(definition) === 'bodyFileName' && parameters.disableBodyFileTemplating !== true
  if (slots.length === 0 && !rendersFile) return undefined

  const problems: Problem[] = []
  const warnings: Problem[] = []
  const compiled: CompiledSlot[] = []
  let broken: TemplateError | undefined
  for (const slot of slots) {
    const { pointer } = slot
    try {
      const template = await tools.compile(slot.source)
      compiled.push({ pointer, fill: slot.fill, template })
      warnings.push(...template.warnings.map((message) => ({ pointer, message })))
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error
      problems.push({ pointer, message: error.message })
      broken ??= error
    }
  }

  return {
    problems,
    warnings,
    render(request, pathVariables, services) {
      if (broken) throw broken
      const model = { request: tools.requestModel(request, pathVariables), parameters }
      const rendered = fillSlots(compiled, { ...definition }, model, services)
      return rendersFile ? Promise.resolve(rendered).then((done) => withFile(done, files, model, services)) : rendered
    },
  }
}

async function withFile(
  rendered: ResponseDefinition,
  files: BodyFileTemplates,
  model: Model,
  services: InnerServices,
): Promise<ResponseDefinition> {
  const body = await files.render(rendered.bodyFileName as string, model, services)
  return body ? { ...rendered, bodyFileName: undefined, ...body } : rendered
}

/** In order, and synchronously until a template has something to wait for. */
function fillSlots(
  slots: readonly CompiledSlot[],
  rendered: ResponseDefinition,
  model: Model,
  services: InnerServices,
): Awaitable<ResponseDefinition> {
  for (const slot of slots) {
    try {
      const text = slot.template.render(model, services)
      if (typeof text !== 'string') {
        return text
          .then((late) => slot.fill(rendered, late))
          .catch((error) => rethrowWithin(slot.pointer, error))
          .then(() => fillSlots(slots.slice(slots.indexOf(slot) + 1), rendered, model, services))
      }
      slot.fill(rendered, text)
    } catch (error) {
      rethrowWithin(slot.pointer, error)
    }
  }
  return rendered
}
