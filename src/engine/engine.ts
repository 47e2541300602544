import { setMaxListeners } from 'node:events'
import { BadFilesError, describeFileProblem, type FileProblem, messageOf, SetupError } from '../model/errors.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import { ROOT } from '../store/store.ts'
import type { Template } from '../templating/template.ts'
import { Templating } from '../templating/templating.ts'
import type { EngineConfig } from './config.ts'
import { loadRootAtStart } from './folder-stubs.ts'
import { Namespaces } from './namespaces.ts'
import type { Plugin } from './plugin.ts'
import { Registry } from './registry.ts'
import { Space } from './space.ts'
import { StubCompiler } from './stub-compiler.ts'
import { StubSet } from './stub-set.ts'

/** A server without its sockets: the root, the namespaces, and what they share. */
export class Engine {
  readonly registry: Registry
  readonly templating: Templating
  readonly compiler: StubCompiler
  readonly root: Space
  readonly namespaces: Namespaces
  /** Names saved mapping files, if they are not to have the usual names. */
  fileNameTemplate: Template | undefined
  /** The plugins' stubs, which answer when no other does. */
  builtInStubs = new StubSet()
  readonly #stop = new AbortController()

  constructor(readonly config: EngineConfig) {
    this.registry = new Registry(config.plugins)
    this.templating = new Templating({
      helpers: this.registry.helpers,
      requestFields: this.registry.requestFields,
      permittedSystemKeys: config.permittedSystemKeys,
      maxOutputBytes: config.maxTemplateOutput,
    })
    this.compiler = new StubCompiler(this.registry, this.templating, config.templating)
    // Every delayed webhook listens for the stop.
    setMaxListeners(0, this.stopping)
    this.root = new Space(this, ROOT, undefined)
    this.namespaces = new Namespaces(this)
  }

  get stopping(): AbortSignal {
    return this.#stop.signal
  }

  /** Connects to the store and loads the root folder. Throws one `BadFilesError` for all that is wrong in it. */
  async start(): Promise<void> {
    this.fileNameTemplate = await this.#compileFileNameTemplate()
    await this.config.store.open({
      apply: (name, change) => (name === ROOT ? this.root : this.namespaces.replica(name)).apply(change),
      drop: (name) => this.namespaces.drop(name),
    })
    const problems: FileProblem[] = []
    const collect = (error: unknown): void => {
      if (!(error instanceof BadFilesError)) throw error
      problems.push(...error.problems)
    }
    for (const plugin of this.registry.plugins) if (plugin.load) await this.loadPlugin(plugin).catch(collect)
    await loadRootAtStart(this.root).catch(collect)
    if (problems.length > 0) throw new BadFilesError(problems)
  }

  /** Lets a plugin read its folder, and takes the built-in stubs anew. */
  async loadPlugin(plugin: Plugin): Promise<void> {
    for (const warning of (await plugin.load?.()) ?? []) this.config.log.warn(describeFileProblem(warning))
    const stubs = new StubSet()
    for (const mapping of this.registry.plugins.flatMap((each) => each.builtInStubs?.() ?? [])) {
      stubs.put(Object.assign(await this.compiler.compile(readMapping(mapping)), { age: stubs.newestAge + 1 }))
    }
    this.builtInStubs = stubs
  }

  async stop(): Promise<void> {
    this.#stop.abort()
    this.namespaces.stop()
    this.config.outbound.close()
    await this.config.store.close()
  }

  async #compileFileNameTemplate(): Promise<Template | undefined> {
    const source = this.config.filenameTemplate
    if (source === undefined) return undefined
    return this.templating.compile(source).catch((error: unknown) => {
      throw new SetupError(`--filename-template: ${messageOf(error)}`)
    })
  }
}
