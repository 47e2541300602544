import { entriesOf, type JsonObject } from '../../dialects/json/value.ts'
import { PathTemplate } from '../../dialects/path-template.ts'
import { InvalidInputError, messageOf, type Problem, pointerTo } from '../../model/errors.ts'
import { HeaderList } from '../../model/headers.ts'
import type { DelayDistribution, HeaderValues, Stub } from '../../model/mapping.ts'
import { listOf, recordOf } from '../../model/read/collections.ts'
import { object } from '../../model/read/object.ts'
import { delayDistribution } from '../../model/read/read-response.ts'
import { either } from '../../model/read/reader.ts'
import { base64, text } from '../../model/read/scalars.ts'
import type { MockRequest } from '../../model/request.ts'
import type { InnerServices } from '../../model/services.ts'
import { parseTarget } from '../../proxy/target-url.ts'
import { rethrowWithin, TemplateError } from '../../templating/template-error.ts'
import type { Templating } from '../../templating/templating.ts'

/** A webhook's call, with its templates filled in. */
export interface Call {
  method: string
  url: string
  headers: HeaderList
  body: Buffer
}

export interface Webhook {
  /** What keeps it from working as written. WireMock accepts such a stub, so we do too. */
  problems: Problem[]
  delay?: DelayDistribution | undefined
  /** Rejects if no call can be made. */
  render(request: MockRequest, services: InnerServices): Promise<Call>
}

interface Definition {
  method?: string
  url: string
  headers?: HeaderValues
  body?: string
  base64Body?: string
  delay?: DelayDistribution
}

type Render = (model: Record<string, unknown>, services: InnerServices) => Promise<string>

const definition = object<Definition>(
  {
    method: text,
    url: text,
    headers: recordOf(either(Array.isArray, listOf(text), text)),
    body: text,
    base64Body: base64,
    delay: delayDistribution,
  },
  // Any other field is a value for the templates.
  { required: ['url'], lenient: true },
)

export async function compileWebhook(parameters: JsonObject, stub: Stub, templating: Templating): Promise<Webhook> {
  try {
    return await compile(definition.parse(parameters), parameters, stub, templating)
  } catch (error) {
    if (!(error instanceof InvalidInputError)) throw error
    return { problems: error.problems, render: () => Promise.reject(error) }
  }
}

async function compile(
  { method = 'GET', url, headers = {}, body, base64Body, delay }: Definition,
  parameters: JsonObject,
  { request: { urlPathTemplate } }: Stub,
  templating: Templating,
): Promise<Webhook> {
  const faults = url.includes('{{') ? [] : urlProblems(url)
  const template = async (pointer: string, source: string): Promise<Render> => {
    const compiled = await templating.compile(source).catch((error: unknown) => {
      if (!(error instanceof TemplateError)) throw error
      faults.push({ pointer, message: error.message })
    })
    return async (model, services) => {
      try {
        return (await compiled?.render(model, services)) ?? ''
      } catch (error) {
        rethrowWithin(pointer, error)
      }
    }
  }

  const renderMethod = await template('/method', method)
  const renderUrl = await template('/url', url)
  const renderBody = body === undefined ? undefined : await template('/body', body)
  const renderHeaders: [name: string, Render][] = []
  for (const [name, values] of entriesOf(headers)) {
    for (const value of [values].flat()) renderHeaders.push([name, await template(pointerTo('/headers', name), value)])
  }
  if (faults.length > 0) throw new InvalidInputError(faults)

  const bytes = Buffer.from(base64Body ?? '', 'base64')
  const path = urlPathTemplate === undefined ? undefined : new PathTemplate(urlPathTemplate)
  const hasOnlyJsonBody = parameters.jsonBody !== undefined && body === undefined && base64Body === undefined
  return {
    problems: hasOnlyJsonBody ? [{ pointer: '/jsonBody', message: 'a webhook does not send this; use `body`' }] : [],
    delay,
    async render(request, services): Promise<Call> {
      const model = { originalRequest: templating.requestModel(request, path?.read(request.path)), parameters }
      const raw: string[] = []
      for (const [name, render] of renderHeaders) raw.push(name, await render(model, services))
      return {
        method: (await renderMethod(model, services)).trim().toUpperCase(),
        url: await renderUrl(model, services),
        headers: new HeaderList(raw),
        body: renderBody ? Buffer.from(await renderBody(model, services)) : bytes,
      }
    },
  }
}

function urlProblems(url: string): Problem[] {
  try {
    parseTarget(url)
    return []
  } catch (error) {
    return [{ pointer: '/url', message: messageOf(error) }]
  }
}
