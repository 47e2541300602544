import type { JsonValue } from '../dialects/json/value.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable } from '../model/response.ts'
import type { InnerServices } from '../model/services.ts'
import type { HelperDefinition } from './helper.ts'

export interface Template {
  /** Whether the source holds no tags, and so renders as itself. */
  readonly constant: boolean
  /** What may go wrong when it is rendered, such as a regex that can run away. */
  readonly warnings: readonly string[]
  /** Synchronous, unless a helper has something to prepare. Fails with a TemplateError. */
  render(model: Record<string, unknown>, services: InnerServices): Awaitable<string>
}

/** Further fields of `request`, read only if a template asks. */
export type RequestFieldReaders = ReadonlyMap<string, (request: MockRequest) => JsonValue | undefined>

export interface TemplatingOptions {
  /** Helpers beyond the built-in ones, or in place of them. */
  readonly helpers?: ReadonlyMap<string, HelperDefinition>
  /** Regexes for the keys that `systemValue` may read. The default is `wiremock.*`. */
  readonly permittedSystemKeys?: readonly string[]
  readonly requestFields?: RequestFieldReaders
  /** The most that one template may render. The default is 64 MiB. */
  readonly maxOutputBytes?: number
}
