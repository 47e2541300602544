import { type CompiledPattern, compileRequestPattern } from '../matching/compile-request-pattern.ts'
import { InvalidInputError, type Problem } from '../model/errors.ts'
import type { ListenerDefinition, ResponseDefinition, Stub } from '../model/mapping.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { Templating } from '../templating/templating.ts'
import { asFindings, CompiledStub, type Finding, type Hooks } from './compiled-stub.ts'
import type { EngineConfig } from './config.ts'
import { bindListeners } from './pipeline/listeners.ts'
import { applicable, type Registry } from './registry.ts'

const TEMPLATE_TRANSFORMER = 'response-template'
const NO_FINDINGS: readonly Finding[] = []

/** Turns checked mappings into stubs that are ready to serve. */
export class StubCompiler {
  /** The hooks of a request that no stub matched, or whose stub names no extension. */
  readonly globalHooks: Hooks

  constructor(
    private readonly registry: Registry,
    private readonly templating: Templating,
    private readonly mode: EngineConfig['templating'],
  ) {
    this.globalHooks = this.#bindHooks({ response: {} })
  }

  /** Throws `InvalidInputError` for a pattern that does not compile, or a stub that a plugin refuses. */
  async compile(mapping: Stub): Promise<CompiledStub> {
    const pattern = await this.compilePattern(mapping.request).catch(rethrowWithin('/request'))
    const isTemplate = this.mode === 'global' || this.asksForTemplating(mapping.response)
    const template = isTemplate ? await this.templating.compileResponse(mapping.response) : undefined
    const namesExtensions = mapping.response.transformers ?? mapping.serveEventListeners ?? mapping.postServeActions

    const findings = [
      ...pattern.warnings.flatMap((problem) => asFindings(severityOf(problem), '/request', [problem])),
      ...asFindings('error', '/response', template?.problems),
      ...asFindings('warning', '/response', template?.warnings),
      ...asFindings('error', '', namesExtensions && this.#unknownExtensions(mapping)),
    ]
    for (const plugin of this.registry.stubCheckers) {
      const checked = plugin.checkStub?.(mapping, this.templating)
      if (checked) findings.push(...asFindings('error', '', await checked))
    }
    const hooks = namesExtensions ? this.#bindHooks(mapping) : this.globalHooks
    return new CompiledStub(mapping, pattern, template, hooks, findings.length > 0 ? findings : NO_FINDINGS)
  }

  compilePattern(pattern: RequestPattern): Promise<CompiledPattern> {
    return compileRequestPattern(pattern, { matchers: this.registry.matchers })
  }

  asksForTemplating({ transformers }: ResponseDefinition): boolean {
    return this.mode !== 'off' && (transformers?.includes(TEMPLATE_TRANSFORMER) ?? false)
  }

  #bindHooks(mapping: Pick<Stub, 'response' | 'serveEventListeners' | 'postServeActions'>): Hooks {
    const { transformers } = mapping.response
    return {
      definitionTransformers: applicable(this.registry.definitionTransformers, transformers),
      responseTransformers: applicable(this.registry.responseTransformers, transformers),
      listeners: bindListeners(this.registry.listeners, mapping),
    }
  }

  // WireMock skips an extension that it lacks. So do we, but not in silence.
  #unknownExtensions({ response, serveEventListeners, postServeActions }: Stub): Problem[] {
    const { transformerNames, listeners } = this.registry
    const namesOf = (definitions: ListenerDefinition[] = []): string[] => definitions.map(({ name }) => name)
    const listenerNames = listeners.map(({ name }) => name)
    return [
      ...unknown('transformer', '/response/transformers', response.transformers, [
        TEMPLATE_TRANSFORMER,
        ...transformerNames,
      ]),
      ...unknown('listener', '/serveEventListeners', namesOf(serveEventListeners), listenerNames),
      ...unknown('listener', '/postServeActions', namesOf(postServeActions), listenerNames),
    ]
  }
}

/** For `catch`: moves the problems of a part of a document to their place in the whole. */
export function rethrowWithin(pointer: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof InvalidInputError ? error.within(pointer) : error
  }
}

function unknown(kind: string, pointer: string, names: string[] | undefined, known: string[]): Problem[] {
  return (names ?? []).flatMap((name, at) => {
    const message = `unknown ${kind} ${JSON.stringify(name)}, which is skipped; load its extension with --extensions`
    return known.includes(name) ? [] : [{ pointer: `${pointer}/${at}`, message }]
  })
}

// Of what a pattern warns about, only a matcher that nobody registered keeps it from working at all.
function severityOf({ pointer }: Problem): Finding['severity'] {
  return pointer === '/customMatcher/name' ? 'error' : 'warning'
}
