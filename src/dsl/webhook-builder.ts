import type { DelayDistribution, HeaderValues } from '../model/mapping.ts'
import { DataBuilder } from './data-builder.ts'
import { copyJson, type JsonInput } from './json-input.ts'
import { withHeaderValues } from './named-members.ts'
import { toBase64 } from './value-patterns.ts'

interface WebhookParameters {
  method?: string
  url?: string
  headers?: HeaderValues
  body?: string
  base64Body?: string
  delay?: DelayDistribution
  [extra: string]: unknown
}

/** Describes a call that the server makes after serving a stub. Its texts are templates that see `originalRequest`. */
export class WebhookBuilder extends DataBuilder<WebhookParameters> {
  /** The method of the call. */
  withMethod(method: string): this {
    return this.with({ method })
  }

  /** The absolute URL to call. */
  withUrl(url: string): this {
    return this.with({ url })
  }

  /** Adds a header, beside any of the same name. Only `Content-Type` is replaced. */
  withHeader(name: string, ...values: [string, ...string[]]): this {
    return this.with({ headers: withHeaderValues(this.data.headers, name, values) })
  }

  /** Sends this text. */
  withBody(body: string): this {
    return this.with({ body, base64Body: undefined })
  }

  /** Sends these bytes. */
  withBinaryBody(bytes: Uint8Array): this {
    return this.with({ body: undefined, base64Body: toBase64(bytes) })
  }

  /** Waits before calling. */
  withFixedDelay(milliseconds: number): this {
    return this.withDelay({ type: 'fixed', milliseconds })
  }

  /** Waits for a time that is drawn anew for each call. */
  withDelay(distribution: DelayDistribution): this {
    return this.with({ delay: copyJson(distribution) })
  }

  /** Gives the templates a value, which they read as `parameters.name`. */
  withExtraParameter(name: string, value: JsonInput): this {
    return this.with({ [name]: copyJson(value) })
  }
}

/** Begins a webhook, for `withServeEventListener('webhook', …)`. */
export function webhook(): WebhookBuilder {
  return new WebhookBuilder({})
}
