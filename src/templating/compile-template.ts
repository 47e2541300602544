import { positionAt } from '../dialects/json/syntax-error.ts'
import { messageOf } from '../model/errors.ts'
import { Compiler } from './compiler.ts'
import type { LazyHelper } from './helper.ts'
import { HelperLibrary } from './helper-library.ts'
import { type Renderer, Rendering } from './rendering.ts'
import { RequestModel } from './request-model.ts'
import { rootScope } from './scope.ts'
import { calledNames } from './syntax/names.ts'
import { parseTemplate } from './syntax/parse.ts'
import type { Template, TemplatingOptions } from './template.ts'
import { TemplateError } from './template-error.ts'
import type { TemplateMap } from './values.ts'

const DEFAULT_MAX_OUTPUT_BYTES = 64 * 1024 * 1024

type Render = Template['render']

/** Gives a function that parses a source, loads the helpers that it uses and compiles it, or rejects with a TemplateError. */
export function templateCompiler(options: TemplatingOptions): (source: string) => Promise<Template> {
  const helpers = new HelperLibrary(options)
  const { maxOutputBytes = DEFAULT_MAX_OUTPUT_BYTES } = options
  return async (source) => {
    const program = parseTemplate(source)
    const names = calledNames(program)
    await helpers.load(names)
    const compiler = new Compiler(source, helpers)
    const render = rendererOf(compiler.program(program), source, maxOutputBytes)
    const preparations = [...names].map((name) => helpers.get(name)?.prepare).filter((prepare) => prepare !== undefined)
    return {
      constant: false,
      warnings: compiler.warnings,
      render: preparations.length > 0 ? prepared(render, preparations) : render,
    }
  }
}

function rendererOf(renderProgram: Renderer, source: string, maxOutputBytes: number): Render {
  return (model, services) => {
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
}

function prepared(render: Render, preparations: readonly Required<LazyHelper>['prepare'][]): Render {
  return (model, services) => {
    const pending = preparations.map((prepare) => prepare(services)).filter((result) => result !== undefined)
    return pending.length === 0 ? render(model, services) : Promise.all(pending).then(() => render(model, services))
  }
}
