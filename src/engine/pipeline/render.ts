import { HeaderList } from '../../model/headers.ts'
import type { ResponseDefinition, Stub } from '../../model/mapping.ts'
import { type Awaitable, andThen, FixedResponse, type MockResponse } from '../../model/response.ts'
import { withPlainBody, withWholeBody } from '../../model/whole-body.ts'
import type { CompiledResponse } from '../../templating/compile-response.ts'
import type { CompiledStub } from '../compiled-stub.ts'
import { readReturned, runAs } from '../registry.ts'
import type { Exchange } from './exchange.ts'
import { renderMiss } from './miss.ts'
import { needsFile, renderInline, renderOwn } from './render-own.ts'

/** From the matched stub, or from none, to the response. */
export function render(exchange: Exchange): Awaitable<MockResponse> {
  const { stub } = exchange
  if (!stub) return renderUnmatched(exchange)
  exchange.definition = stub.definition
  if (!stub.fixedResponse && isFixed(stub)) {
    stub.fixedResponse = new FixedResponse(signed(renderInline(exchange.definition), stub.mapping))
  }
  return stub.fixedResponse ?? renderVarying(exchange, stub)
}

function isFixed({ definition, template, hooks }: CompiledStub): boolean {
  const isTransformed = hooks.definitionTransformers.length > 0 || hooks.responseTransformers.length > 0
  return !template && !isTransformed && definition.proxyBaseUrl === undefined && !needsFile(definition)
}

// Templates come before transformers, so that request data which a transformer copies in is never read as a template.
function renderVarying(exchange: Exchange, stub: CompiledStub): Awaitable<MockResponse> {
  const rendered = andThen(stub.template ? fill(exchange, stub.template) : exchange.definition, (filled) => {
    exchange.definition = filled
    if (stub.hooks.definitionTransformers.length === 0) return renderDefinition(exchange)
    return transformDefinition(exchange).then(() => renderDefinition(exchange))
  })
  return andThen(rendered, (response) =>
    transformResponse(exchange, response.source === 'proxy' ? response : signed(response, stub.mapping)),
  )
}

async function renderUnmatched(exchange: Exchange): Promise<MockResponse> {
  const { request, space } = exchange
  if (!request.browserProxyRequest || !space.settings.proxyPassThrough) return renderMiss(exchange)
  exchange.definition = { status: 200, proxyBaseUrl: request.baseUrl }
  return transformResponse(exchange, await renderDefinition(exchange))
}

function fill({ request, stub, space }: Exchange, template: CompiledResponse): Awaitable<ResponseDefinition> {
  return template.render(request, stub?.pattern.pathVariables(request), space.services)
}

async function transformDefinition(exchange: Exchange): Promise<void> {
  const { compiler, templating } = exchange.space.engine
  const wasTemplate = compiler.asksForTemplating(exchange.definition)
  for (const { extension, transform } of exchange.hooks.definitionTransformers) {
    const { definition } = exchange
    const context = exchange.context(definition.transformerParameters)
    exchange.definition = await runAs(extension, async () => {
      const result = await transform(definition, context)
      return result === definition ? definition : readReturned(result)
    })
  }
  // A transformer that adds `response-template` itself says that what it wrote is a template.
  if (wasTemplate || !compiler.asksForTemplating(exchange.definition)) return
  const template = await templating.compileResponse(exchange.definition)
  if (template) exchange.definition = await fill(exchange, template)
}

function renderDefinition(exchange: Exchange): Awaitable<MockResponse> {
  const { definition, space } = exchange
  if (definition.proxyBaseUrl !== undefined && !definition.fault) return proxy(exchange)
  return needsFile(definition) ? renderOwn(definition, space.files) : renderInline(definition)
}

async function proxy(exchange: Exchange): Promise<MockResponse> {
  const { definition, space } = exchange
  for (const plugin of space.engine.registry.proxies) {
    const context = exchange.context(definition.transformerParameters)
    const response = await runAs(plugin.name, () => plugin.proxy?.(definition, context))
    if (response) return response
  }
  return space.services.forward(exchange.request, definition)
}

function transformResponse(exchange: Exchange, response: MockResponse): Awaitable<MockResponse> {
  return exchange.hooks.responseTransformers.length === 0 ? response : transformWhole(exchange, response)
}

async function transformWhole(exchange: Exchange, rendered: MockResponse): Promise<MockResponse> {
  const { source } = rendered
  let response = await withWholeBody(rendered)
  if (source === 'proxy') response = await withPlainBody(response)
  for (const { extension, transform } of exchange.hooks.responseTransformers) {
    const before = response
    response = await runAs(extension, async () => {
      const after = await transform(before, exchange.context(exchange.definition.transformerParameters))
      if (!Number.isInteger(after?.status)) throw new Error('it must return a response, with a `status` and a `body`')
      const body = after.body === before.body ? before.body : Buffer.from(after.body)
      // Untyped code may well hand back a plain object for the headers.
      const headers = after.headers instanceof HeaderList ? after.headers : HeaderList.from(after.headers)
      return { ...after, source, body, headers: body === before.body ? headers : headers.without('content-length') }
    })
  }
  return response
}

/** Adds the headers that say which stub answered. */
export function signed<T extends MockResponse>(response: T, { id, name }: Stub): T {
  const raw = [...response.headers.raw, 'Matched-Stub-Id', id]
  if (name !== undefined) raw.push('Matched-Stub-Name', name.replace(/[^\x20-\x7e]/gu, '?'))
  return { ...response, headers: new HeaderList(raw) }
}
