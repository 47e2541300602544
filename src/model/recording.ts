import type { JsonObject } from '../dialects/json/value.ts'
import type { Stub } from './mapping.ts'
import type { RequestPattern } from './request-pattern.ts'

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
