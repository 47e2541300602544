import { once } from 'node:events'
import { relative, sep } from 'node:path'
import { type FSWatcher, watch } from 'chokidar'
import type { Engine } from '../engine/engine.ts'
import { reloadFiles } from '../engine/reload-files.ts'
import { BadFilesError, messageOf } from '../model/errors.ts'
import { changedFiles, type Versions, versionsOf } from '../store/folder/versions.ts'
import { Turns } from '../store/turns.ts'

/** An editor may save in several steps, and a checkout touches many files. */
const SETTLE_MILLIS = 60

/** A folder of the root, and what to do when files in it change. That gives the files whose changes took effect. */
interface Watched {
  folder: string
  versions: Versions
  reload(files: string[]): Promise<string[]>
}

/**
 * Applies changes to the root folder as they are saved. `__files` needs no watching, since each use checks the file.
 * An event only prompts a look at what has changed, which also covers moved folders and a ConfigMap's swapped link.
 */
export class Watcher {
  readonly #watched: Watched[]
  readonly #turns = new Turns()
  #events: FSWatcher | undefined
  #timer: NodeJS.Timeout | undefined

  /** Make it before the engine starts, so that a file saved in between is not missed. */
  constructor(
    private readonly engine: Engine,
    private readonly rootDir: string,
  ) {
    const ofPlugins = engine.registry.plugins.flatMap((plugin) => {
      const reload = (files: string[]): Promise<string[]> => engine.loadPlugin(plugin).then(() => files)
      return plugin.folder === undefined ? [] : [{ folder: plugin.folder, reload }]
    })
    const all = [...ofPlugins, { folder: 'mappings', reload: (files: string[]) => this.#reloadMappings(files) }]
    this.#watched = all.map((watched) => ({ ...watched, versions: versionsOf(rootDir, watched.folder) }))
  }

  async start(): Promise<void> {
    const { log } = this.engine.config
    const folders = new Set(['', ...this.#watched.map(({ folder }) => folder)])
    const ignored = (path: string): boolean => !folders.has(relative(this.rootDir, path).split(sep)[0] as string)
    this.#events = watch(this.rootDir, { ignored, ignoreInitial: true })
      .on('all', () => this.#lookSoon())
      // A swapped symbolic link shows only as a raw event, and so does a second save within moments of the first.
      .on('raw', () => this.#lookSoon())
      .on('error', (error) => log.warn(`Some changes to ${this.rootDir} may be missed: ${messageOf(error)}`))
    await once(this.#events, 'ready').catch(() => {})
    this.#lookSoon()
  }

  async close(): Promise<void> {
    await this.#events?.close()
    clearTimeout(this.#timer)
    await this.#turns.take(async () => {})
  }

  #lookSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined
      void this.#turns.take(() => this.#look())
    }, SETTLE_MILLIS)
  }

  async #look(): Promise<void> {
    const { log } = this.engine.config
    for (const watched of this.#watched) {
      try {
        const versions = versionsOf(this.rootDir, watched.folder)
        const files = changedFiles(watched.versions, versions)
        watched.versions = versions
        const reloaded = files.length > 0 ? await watched.reload(files) : []
        if (reloaded.length > 0)
          log.info(`Reloaded ${reloaded.length > 5 ? `${reloaded.length} files` : reloaded.join(', ')}`)
      } catch (error) {
        this.#report(error)
      }
    }
  }

  async #reloadMappings(files: string[]): Promise<string[]> {
    const { root, config } = this.engine
    if (!config.folder) return []
    const { changed, problems } = await reloadFiles(root, config.folder, files)
    if (problems.length > 0) this.#report(new BadFilesError(problems))
    return changed
  }

  #report(error: unknown): void {
    this.engine.config.log.error(`${messageOf(error)}\nThe last good version goes on serving.`)
  }
}
