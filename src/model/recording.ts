import type { JsonObject } from '../dialects/json/value.ts'
import type { Stub } from './mapping.ts'
import type { RequestPattern } from './request-pattern.ts'

/** With these headers, a client that has a reply in its cache gets a 304, and a stub would give that to every client. */
export const CACHE_CHECKS = ['If-None-Match', 'If-Modified-Since']

/** What to record, and how to turn it into stubs. */
export interface RecordSpec {
  targetBaseUrl?: string
  filters?: RequestPattern & { ids?: string[]; allowNonProxied?: boolean }
  captureHeaders?: Record<string, { caseInsensitive?: boolean }>
  requestBodyPattern?: {
    matcher: 'auto' | 'equalTo' | 'equalToJson' | 'equalToXml'
    caseInsensitive?: boolean
    ignoreArrayOrder?: boolean
    ignoreExtraElements?: boolean
  }
  /** Sizes such as `2048` or `1 kb`; larger bodies go to `__files`. */
  extractBodyCriteria?: { textSizeThreshold?: string | number; binarySizeThreshold?: string | number }
  outputFormat?: 'FULL' | 'IDS'
  persist?: boolean
  repeatsAsScenarios?: boolean
  transformers?: string[]
  transformerParameters?: JsonObject
}

/** The stubs that a recording made, or only their ids. */
export interface RecordResult {
  mappings?: Stub[]
  ids?: string[]
}

export type RecordingStatus = 'NeverStarted' | 'Recording' | 'Stopped'
