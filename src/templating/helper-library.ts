import type { Helper, LazyHelper } from './helper.ts'
import { BUILT_IN_NAMES, loadBuiltInHelper } from './helpers/built-in.ts'
import type { TemplatingOptions } from './template.ts'

/** A helper, ready to call. */
export interface LoadedHelper {
  readonly helper: Helper
  /** WireMock's helpers hide a field of their name. Others must not, or `{{hash}}` in a working template would break. */
  readonly hidesFields: boolean
  readonly prepare?: LazyHelper['prepare']
}

/** One server's helpers, built in and added. Each is loaded for the first template that uses it. */
export class HelperLibrary {
  /** Every helper there is, loaded or not. */
  readonly names: ReadonlySet<string>
  readonly #options: TemplatingOptions
  readonly #loaded = new Map<string, LoadedHelper>()

  constructor(options: TemplatingOptions) {
    this.names = new Set([...BUILT_IN_NAMES, ...(options.helpers?.keys() ?? [])])
    this.#options = options
  }

  /** Undefined until it is loaded. */
  get(name: string): LoadedHelper | undefined {
    return this.#loaded.get(name)
  }

  /** Passes over the names that are no helper's. */
  async load(names: Iterable<string>): Promise<void> {
    for (const name of names) {
      if (this.names.has(name) && !this.#loaded.has(name)) this.#loaded.set(name, await this.#fetch(name))
    }
  }

  async #fetch(name: string): Promise<LoadedHelper> {
    const added = this.#options.helpers?.get(name)
    if (!added) return { helper: await loadBuiltInHelper(name, this.#options), hidesFields: true }
    if (!('load' in added)) return { helper: added, hidesFields: false }
    return { helper: await added.load(), hidesFields: false, prepare: added.prepare?.bind(added) }
  }
}
