import { positionAt } from '../dialects/json/syntax-error.ts'
import { messageOf } from '../model/errors.ts'
import type { InnerServices } from '../model/services.ts'
import { Compiler, type LoadedHelper } from './compiler.ts'
import type { LazyHelper } from './helper.ts'
import { BUILT_IN_NAMES, loadBuiltInHelper } from './helpers/built-in.ts'
import { Rendering } from './rendering.ts'
import { RequestModel } from './request-model.ts'
import { rootScope } from './scope.ts'
import { calledNames } from './syntax/names.ts'
import { parseTemplate } from './syntax/parse.ts'
import type { Template, TemplatingOptions } from './template.ts'
import { TemplateError } from './template-error.ts'
import type { TemplateMap } from './values.ts'

const DEFAULT_MAX_OUTPUT_BYTES = 64 * 1024 * 1024

/** Parses `source`, loads the helpers that it uses and compiles it. Rejects with a TemplateError. */
export async function compileTemplate(source: string, options: TemplatingOptions): Promise<Template> {
  const program = parseTemplate(source)
  const helpers = new Map<string, LoadedHelper>()
  const toPrepare: LazyHelper[] = []
  for (const name of new Set(calledNames(program))) {
    const added = options.helpers?.get(name)
    const definition = added ?? (await loadBuiltInHelper(name, options))
    if (!definition) continue
    helpers.set(name, { helper: 'load' in definition ? await definition.load() : definition, hidesFields: !added })
    if ('prepare' in definition) toPrepare.push(definition)
  }

  const compiler = new Compiler(source, helpers, [...BUILT_IN_NAMES, ...(options.helpers?.keys() ?? [])])
  const renderProgram = compiler.program(program)
  const { maxOutputBytes = DEFAULT_MAX_OUTPUT_BYTES } = options

  function render(model: Record<string, unknown>, services: InnerServices): string {
    const request = model.request instanceof RequestModel ? model.request.request : undefined
    const rendering = new Rendering(services, request, maxOutputBytes)
    try {
      const output = renderProgram(rootScope(rendering, model as TemplateMap))
      rendering.checkBytes(output)
      return output
    } catch (error) {
      throw error instanceof TemplateError ? error : new TemplateError(messageOf(error), positionAt(source, 0))
    }
  }

  function prepareAndRender(model: Record<string, unknown>, services: InnerServices): string | Promise<string> {
    const pending = toPrepare.map((helper) => helper.prepare?.(services)).filter((result) => result !== undefined)
    return pending.length === 0 ? render(model, services) : Promise.all(pending).then(() => render(model, services))
  }

  return { constant: false, warnings: compiler.warnings, render: toPrepare.length > 0 ? prepareAndRender : render }
}
