import type { Admin } from '../model/admin.ts'
import type { ResponseDefinition, Stub, StubMapping } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable } from '../model/response.ts'

/** What a `MockApi` drives: a server in this process, one across the network, or a namespace of either. */
export interface Backend {
  readonly url: string
  readonly admin: Admin
  /** Adds a stub whose response is worked out for each request. Only a server in this process has it. */
  addResponder?(mapping: StubMapping, respond: (request: MockRequest) => Awaitable<ResponseDefinition>): Promise<Stub>
  /** Closing the result deletes the namespace. */
  openNamespace(name: string): Promise<Backend>
  close(): Promise<void>
}
