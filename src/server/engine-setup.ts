import { join, resolve } from 'node:path'
import type { EngineConfig } from '../engine/config.ts'
import { Engine } from '../engine/engine.ts'
import type { Plugin } from '../engine/plugin.ts'
import { Registry } from '../engine/registry.ts'
import { seededRandom } from '../model/seeded-random.ts'
import type { Log } from '../model/services.ts'
import { DiskBodyFiles } from '../store/folder/disk-body-files.ts'
import { MappingFolder } from '../store/folder/mapping-folder.ts'
import { MemoryStore } from '../store/memory-store.ts'
import { type JournalBudget, ROOT, type Store } from '../store/store.ts'
import { builtInPlugins } from './built-in-plugins.ts'
import { loadExtensions } from './load-extensions.ts'
import { createLog } from './log.ts'
import { setUpOutbound } from './outbound-setup.ts'
import type { Options } from './read-options.ts'

const DEFAULT_JOURNAL_ENTRIES = 50_000
const DEFAULT_JOURNAL_BYTES = 64 * 1024 * 1024
const DEFAULT_STORE_PREFIX = 'stubwire'
const DEFAULT_MAX_NAMESPACES = 1000
const DEFAULT_NAMESPACE_IDLE_TIMEOUT = 30 * 60_000
const PROXY_ALL_PRIORITY = 10

/** An engine for these options, not yet started. */
export async function createEngine(
  options: Options,
  ownPorts: ReadonlySet<number>,
  more: Plugin[] = [],
): Promise<Engine> {
  const log = createLog(options.log, options.verbose ?? false, options.adminApiBasicAuth)
  const rootDir = options.rootDir === undefined ? undefined : resolve(options.rootDir)
  const proxyAll = options.proxyAll && { priority: PROXY_ALL_PRIORITY, response: { proxyBaseUrl: options.proxyAll } }
  const plugins = [...more, ...builtInPlugins(options, log), ...(await loadExtensions(options.extensions))]
  return new Engine({
    store: await createStore(options, log),
    folder: rootDir === undefined ? undefined : new MappingFolder(rootDir),
    diskFiles: rootDir === undefined ? undefined : new DiskBodyFiles(join(rootDir, '__files')),
    filenameTemplate: options.filenameTemplate,
    plugins,
    ...(await setUpOutbound(options, ownPorts)),
    log,
    now: Date.now,
    random: options.seed === undefined ? Math.random : seededRandom(options.seed),

    templating: templatingMode(options),
    permittedSystemKeys: options.permittedSystemKeys && [...options.permittedSystemKeys],
    maxTemplateOutput: options.maxTemplateOutput,
    standingStubs: proxyAll ? [proxyAll] : [],
    initialSettings: { proxyPassThrough: options.proxyPassThrough ?? true },
    stubCors: options.enableStubCors ?? false,
    unmatchedStatus: options.unmatchedStatus ?? 404,
    logMisses: !options.disableRequestLogging,
    logRequests: (options.verbose ?? false) && !options.disableRequestLogging,
    journal: !options.noRequestJournal,
    loggedBodyLimit: options.loggedResponseBodySizeLimit,
    recordMappings: options.recordMappings ? { matchHeaders: [...(options.matchHeaders ?? [])] } : undefined,
    recordingRules: await recordingRules(options, plugins, log),
    maxNamespaces: options.maxNamespaces ?? DEFAULT_MAX_NAMESPACES,
    namespaceIdleTimeout: options.namespaceIdleTimeout ?? DEFAULT_NAMESPACE_IDLE_TIMEOUT,
  })
}

async function createStore(options: Options, log: Log): Promise<Store> {
  const { store: url, storePrefix: prefix = DEFAULT_STORE_PREFIX } = options
  const budget = journalBudget(options, log)
  if (url === undefined) return new MemoryStore(budget)
  const { RedisStore } = await import('../store/redis/redis-store.ts')
  return new RedisStore({ url, prefix, budget, log })
}

async function recordingRules(
  { importConfigFile }: Options,
  plugins: Plugin[],
  log: Log,
): Promise<EngineConfig['recordingRules']> {
  if (importConfigFile === undefined) return undefined
  const { loadRules } = await import('../recording/rules/load-rules.ts')
  return loadRules(importConfigFile, new Registry(plugins).matchers, log)
}

function templatingMode({ disableResponseTemplating, globalResponseTemplating }: Options): EngineConfig['templating'] {
  if (disableResponseTemplating) return 'off'
  return globalResponseTemplating ? 'global' : 'local'
}

function journalBudget(options: Options, log: Log): JournalBudget {
  const maxEntries = options.maxRequestJournalEntries ?? DEFAULT_JOURNAL_ENTRIES
  const maxBytes = options.maxRequestJournalBytes ?? DEFAULT_JOURNAL_BYTES
  return {
    maxEntries,
    maxBytes,
    onFull: (space) =>
      log.warn(
        `The journal${space === ROOT ? '' : ` of the namespace ${space}`} is full (${maxEntries} entries or ${maxBytes} bytes) ` +
          'and now drops its oldest entries. To keep more, raise --max-request-journal-entries or --max-request-journal-bytes.',
      ),
  }
}
