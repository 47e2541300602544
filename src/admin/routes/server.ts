import { NotFoundError } from '../../engine/admin/refusals.ts'
import { AdminError } from '../../model/errors.ts'
import { HeaderList } from '../../model/headers.ts'
import { mappingFileSchema } from '../../model/mapping-schema.ts'
import { emptyResponse, textResponse } from '../../model/plain-responses.ts'
import { VERSION } from '../../model/version.ts'
import { type AdminCall, jsonResponse, RawReply, type Route, redirectTo, thenEmptyObject } from '../route.ts'

const PEM_HEADERS = new HeaderList(['Content-Type', 'application/x-pem-file'])

export const serverRoutes: Route[] = [
  { method: 'GET', path: '', handle: ({ request }) => redirectTo(request, '/__admin/') },
  { method: 'GET', path: '/recorder', handle: ({ request }) => redirectTo(request, '/__admin/ui#/recording') },
  {
    method: 'POST',
    path: '/reset',
    summary: 'Go back to the stubs of the root folder, and clear the journal and the scenarios',
    handle: ({ admin }) => admin.reset(),
  },
  {
    method: 'GET',
    path: '/health',
    summary: 'Say whether the server can do all of its work; 503 while its store is away',
    gives: 'health',
    handle: health,
  },
  {
    method: 'GET',
    path: '/version',
    summary: "Get the server's version, as plain text if that is all that the client accepts",
    gives: 'version',
    handle: ({ request }) =>
      request.headers.get('accept') === 'text/plain' ? new RawReply(textResponse(200, VERSION)) : { version: VERSION },
  },
  {
    method: 'POST',
    path: '/shutdown',
    summary: 'Stop the server',
    handle: atRootOnly(({ host }) => new RawReply(emptyResponse(200), () => host.shutdown())),
  },
  {
    method: 'GET',
    path: '/certs/wiremock-ca.crt',
    summary: "Get the certificate of the forward proxy's authority",
    gives: 'bytes',
    async handle({ host }): Promise<RawReply> {
      const pem = await host.caCertificate()
      if (pem === undefined)
        throw new NotFoundError('There is no authority, because --enable-browser-proxying is not set')
      return new RawReply({ status: 200, headers: PEM_HEADERS, body: Buffer.from(pem) })
    },
  },
  {
    method: 'GET',
    path: '/mapping.schema.json',
    summary: 'Get the JSON Schema of mapping files',
    handle: () => mappingFileSchema(),
  },
  {
    method: 'GET',
    path: '/namespaces',
    summary: 'List the namespaces',
    gives: 'namespaceList',
    handle: atRootOnly(async ({ space }) => ({ namespaces: await space.engine.namespaces.list() })),
  },
  {
    method: 'DELETE',
    path: '/namespaces/{name}',
    summary: 'Delete a namespace with all that is in it',
    handle: atRootOnly(({ space, variables }) =>
      thenEmptyObject(space.engine.namespaces.remove(variables.name as string)),
    ),
  },
]

function health({ space, host }: AdminCall): RawReply {
  const { store, now } = space.engine.config
  const outage = store.outage()
  const report = {
    status: outage ? 'unhealthy' : 'healthy',
    message: outage ?? 'Stubwire is ready',
    version: VERSION,
    uptimeInSeconds: Math.floor((now() - host.startedAt) / 1000),
    timestamp: new Date(now()).toISOString(),
  }
  return new RawReply(jsonResponse(outage ? 503 : 200, report))
}

/** For what reaches beyond one namespace. */
function atRootOnly(handle: Route['handle']): Route['handle'] {
  return (call) => {
    if (!call.space.root) return handle(call)
    const detail = 'it concerns the whole server, so call it without the namespace'
    throw new AdminError(403, [{ code: 403, title: 'A namespace cannot do this', detail }])
  }
}
