import type { Settings, StubMapping } from '../model/mapping.ts'
import type { Log } from '../model/services.ts'
import type { Forward } from '../proxy/forward.ts'
import type { Outbound } from '../proxy/outbound.ts'
import type { RecordingRules } from '../recording/rules/compile-rules.ts'
import type { BodyFileStore } from '../store/body-files.ts'
import type { MappingFolder } from '../store/folder/mapping-folder.ts'
import type { Store } from '../store/store.ts'
import type { Plugin } from './plugin.ts'

/** All that an engine is built from. The server fills it in; nothing here has a default. */
export interface EngineConfig {
  store: Store
  /** Undefined for a server that touches no disk. */
  folder: MappingFolder | undefined
  diskFiles: BodyFileStore | undefined
  /** A template for the names of saved mapping files. */
  filenameTemplate: string | undefined
  plugins: Plugin[]
  outbound: Outbound
  forward: Forward
  log: Log
  now(): number
  random(): number

  /** Which responses are templates: those that name `response-template`, all, or none. */
  templating: 'local' | 'global' | 'off'
  permittedSystemKeys: string[] | undefined
  maxTemplateOutput: number | undefined
  /** Stubs that the root has at start-up and after every reset. */
  standingStubs: StubMapping[]
  initialSettings: Settings
  stubCors: boolean
  unmatchedStatus: number
  logMisses: boolean
  logRequests: boolean
  journal: boolean
  /** How much of a response body the journal keeps. */
  loggedBodyLimit: number | undefined
  /** Write a mapping file for each new proxied request, matching on these headers. */
  recordMappings: { matchHeaders: string[] } | undefined
  recordingRules: RecordingRules | undefined
  maxNamespaces: number
  /** In milliseconds; 0 keeps namespaces for ever. */
  namespaceIdleTimeout: number
}
