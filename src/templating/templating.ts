import type { ResponseDefinition } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import { BodyFileTemplates } from './body-file-templates.ts'
import { type CompiledResponse, compileResponse } from './compile-response.ts'
import { RequestModel } from './request-model.ts'
import { templateSpan } from './syntax/span.ts'
import type { Template, TemplatingOptions } from './template.ts'

/** One server's templating. The parser and the helpers load with the first text that holds a tag. */
export class Templating {
  readonly #options: TemplatingOptions
  readonly #files = new BodyFileTemplates((source) => this.compile(source))
  #compileTags: ((source: string) => Promise<Template>) | undefined

  constructor(options: TemplatingOptions = {}) {
    this.#options = options
  }

  /** Rejects with a TemplateError. */
  async compile(source: string): Promise<Template> {
    if (!templateSpan(source)) return { constant: true, warnings: [], render: () => source }
    this.#compileTags ??= (await import('./compile-template.ts')).templateCompiler(this.#options)
    return this.#compileTags(source)
  }

  /** What templates know as `request`. It reads nothing until it is asked. */
  requestModel(request: MockRequest, pathVariables?: ReadonlyMap<string, string>): RequestModel {
    return new RequestModel(request, pathVariables, this.#options.requestFields)
  }

  /** Compiles every template of a response; undefined if nothing in it can vary. */
  compileResponse(definition: ResponseDefinition): Promise<CompiledResponse | undefined> {
    return compileResponse(definition, this, this.#files)
  }
}
