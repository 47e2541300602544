import type { JsonObject } from '../dialects/json/value.ts'
import type { Admin } from '../model/admin.ts'
import { messageOf } from '../model/errors.ts'
import type { Settings } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable } from '../model/response.ts'
import type { BodyFileStore } from '../store/body-files.ts'
import { layeredBodyFiles } from '../store/layered-body-files.ts'
import type { SpaceState, StateOf, StoredStub, Update } from '../store/store.ts'
import { createAdmin } from './admin/create-admin.ts'
import { settingsBlock } from './admin/settings.ts'
import { CompiledStub, describeStub } from './compiled-stub.ts'
import type { Engine } from './engine.ts'
import { renderOwn } from './pipeline/render-own.ts'
import type { PluginServices } from './plugin.ts'
import { Recorder } from './recorder.ts'
import { SharedFiles } from './shared-files.ts'
import { StubSet } from './stub-set.ts'

/** The root, or one namespace: stubs, scenario states, a journal and settings of its own. */
export class Space {
  readonly stubs = new StubSet()
  /** This node's copy of the space's small documents, such as the settings. */
  readonly documents = new Map<string, JsonObject>()
  readonly state: SpaceState
  readonly files: BodyFileStore
  readonly recorder: Recorder
  readonly admin: Admin
  readonly services: PluginServices

  /** @param root For a namespace, the space whose stubs and files it sees after its own. */
  constructor(
    readonly engine: Engine,
    readonly name: string,
    readonly root: Space | undefined,
  ) {
    this.state = engine.config.store.space(name)
    this.files = this.#openFiles()
    this.recorder = new Recorder(this)
    this.admin = createAdmin(this)
    this.services = createServices(this)
  }

  get settings(): Settings {
    return (this.documents.get('settings') as Settings | undefined) ?? this.engine.config.initialSettings
  }

  /** The stub sets that users see here, in the order in which they are tried. */
  get visibleStubs(): StubSet[] {
    return this.root ? [this.stubs, this.root.stubs] : [this.stubs]
  }

  /** Finds the stub for a request and moves its scenario on. */
  match(request: MockRequest): Awaitable<CompiledStub | undefined> {
    const { services } = this
    return this.state.scenarios.step((stateOf) => {
      const accept = (stub: CompiledStub): boolean => isInRequiredState(stub, stateOf)
      return (
        this.stubs.find(request, services, accept) ??
        this.root?.stubs.find(request, services, accept) ??
        this.engine.builtInStubs.find(request, services, accept)
      )
    })
  }

  /** Takes in a committed change. It is compiled first and then applied at once, so no request sees half of it. */
  async apply({ remove = [], put = [], documents = {}, removeDocuments = [] }: Update): Promise<void> {
    const stubs: (CompiledStub | undefined)[] = []
    for (const stored of put) stubs.push(stored instanceof CompiledStub ? stored : await this.#compileForeign(stored))
    for (const id of remove) this.stubs.remove(id)
    for (const stub of stubs) if (stub) this.stubs.put(stub)
    for (const [name, document] of Object.entries(documents)) this.documents.set(name, document)
    for (const name of removeDocuments) this.documents.delete(name)
  }

  // The node that took the stub in has checked it, but that node may have had an extension that this one lacks.
  async #compileForeign({ mapping, age, origin }: StoredStub): Promise<CompiledStub | undefined> {
    try {
      return Object.assign(await this.engine.compiler.compile(mapping), { age, origin })
    } catch (error) {
      this.engine.config.log.error(`The ${describeStub(mapping)} cannot be served by this node: ${messageOf(error)}`)
      return undefined
    }
  }

  #openFiles(): BodyFileStore {
    const { diskFiles, store } = this.engine.config
    if (this.root) return layeredBodyFiles(this.state.files, this.root.files)
    if (!diskFiles) return this.state.files
    return store.shared ? new SharedFiles(this, diskFiles) : diskFiles
  }
}

function isInRequiredState({ scenario }: CompiledStub, stateOf: StateOf): boolean {
  return scenario?.requiredState === undefined || stateOf(scenario.name) === scenario.requiredState
}

function createServices(space: Space): PluginServices {
  const { config, templating, stopping } = space.engine
  const { log, now, random, outbound, forward } = config
  return {
    admin: space.admin,
    files: space.files,
    log,
    now,
    random,
    outbound,
    forward,
    templating,
    stopping,
    get settings(): Settings {
      return space.settings
    },
    settingsBlock: (key) => settingsBlock(space, key),
    renderOwn: (definition) => renderOwn(definition, space.files),
  }
}
