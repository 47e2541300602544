// What the dashboard's routes take and give. The code in ui/ imports these types, and nothing else of the server.
import type { Comparison } from '../../matching/comparison.ts'

export type { ComparedPart } from '../../matching/comparison.ts'

export type Protocol = 'gRPC' | 'GraphQL'

/** What the page asks for again and again. It is small unless there are new requests. */
export interface Overview {
  version: string
  namespaces: string[]
  /** Missing if the namespace has been removed. */
  space?: SpaceOverview
}

export interface SpaceOverview {
  /** Changes whenever a stub does. */
  stubsRevision: number
  canSaveToDisk: boolean
  fixedDelay: number
  isRecording: boolean
  recordingTarget?: string
  /** Missing if the server keeps no journal. */
  journal?: JournalNews
}

/** The last entry that the page has. */
export interface JournalCursor {
  sequence: number
  id: string
}

export type SequenceRange = [first: number, last: number]

export interface JournalNews {
  /** Which of the page's rows are still in the journal; missing if that was not looked into. */
  kept?: SequenceRange[]
  /** Oldest first. */
  added: RequestRow[]
}

export interface RequestRow extends JournalCursor {
  receivedAt: number
  method: string
  url: string
  protocol?: Protocol
  /** The name of a GraphQL operation. */
  operation?: string
  status: number
  /** What tells more than the status: a fault, or a gRPC error. */
  failure?: string
  stubId?: string
  stubName?: string
}

export interface Message {
  headers: [name: string, value: string][]
  body?: Body
}

export interface Body {
  kind: 'json' | 'xml' | 'text' | 'binary'
  /** In bytes. */
  size: number
  /** A hex dump, if the body is binary. */
  text: string
  /** Indented, if that makes a difference. */
  formatted?: string
  /** Whether this is only the start of the body. */
  isCut: boolean
}

export interface RequestDetail {
  row: RequestRow
  httpVersion: string
  clientIp?: string
  query: [name: string, value: string][]
  request: Message
  response: Message
  isProxied: boolean
  /** In milliseconds. */
  timing: { process: number; delay: number; send: number }
  notes: { type: string; text: string }[]
  /** For a miss: the stubs that come closest now, closest first. */
  closest: { stub: StubRow; comparison: Comparison }[]
}

export interface StubRow {
  id: string
  name?: string
  method: string
  url: string
  /** A status, a fault, or `proxy`. */
  reply: string
  priority?: number
  file?: string
  isPersistent: boolean
  /** Whether a namespace sees it only because the root has it. */
  isInherited: boolean
  /** The worst of what is amiss with it. */
  severity?: Severity
  scenario?: { name: string; from?: string; to?: string }
}

/** What the editor opens. It is text, so that the spelling of numbers and the order of keys survive the browser. */
export interface StubSource {
  text: string
  sample: TestRequest
}

export type Severity = 'error' | 'warning'

export interface Remark {
  severity: Severity
  message: string
  line: number
  column: number
}

export interface StubCheck {
  /** A stub may be accepted in spite of an error, such as a template that does not compile. */
  isAccepted: boolean
  remarks: Remark[]
  /** The text, indented, if it is JSON. */
  formatted?: string
  sample?: TestRequest
}

export interface StubSave {
  text: string
  /** The stub to replace. */
  id?: string
  toDisk?: boolean
}

export interface TestRequest {
  method: string
  /** A path and a query. */
  url: string
  /** One `Name: value` a line. */
  headers: string
  body: string
  isBase64: boolean
}

export interface TestReply extends Message {
  status: number
  failure?: string
  /** The milliseconds that a client would have waited. */
  delay: number
  requestId: string
  stubId?: string
  stubName?: string
}

export type ScenarioStates = [scenario: string, state: string][]
