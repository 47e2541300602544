import type { ServerHttp2Stream } from 'node:http2'
import type { Plugin, PluginServices } from '../../engine/plugin.ts'
import { BadFilesError, describeFileProblem, type FileProblem, InvalidInputError } from '../../model/errors.ts'
import type { ResponseDefinition, Stub } from '../../model/mapping.ts'
import type { MockRequest } from '../../model/request.ts'
import type { Log } from '../../model/services.ts'
import type { Forward } from '../../proxy/forward.ts'
import { Turns } from '../../store/turns.ts'
import type { GrpcProxy } from './proxy/proxy.ts'
import { FOLDER, findSchemaFiles } from './schema-folder.ts'
import type { Services } from './services.ts'
import { type GrpcOptions, settingsFor } from './settings.ts'
import { CONTENT_TYPE, isGrpc, statusFields } from './wire/protocol.ts'

export interface GrpcPlugin extends Plugin {
  /** How to pass this request on to a real service, if it is a call to a known method. */
  forwardFor(request: MockRequest, server: PluginServices): Forward | undefined
}

/** gRPC on the ordinary ports. All protobuf code stays unloaded until the root folder has a file that needs it. */
export function grpcPlugin(options: GrpcOptions, log: Log): GrpcPlugin {
  const settings = settingsFor(options)
  const loads = new Turns()
  let services: Services | undefined
  let proxy: Promise<GrpcProxy> | undefined

  // One assignment at the end, so that calls see the old services or the new ones and never a mix.
  const load = (): Promise<FileProblem[]> =>
    loads.take(async () => {
      const files = options.rootDir === undefined ? [] : findSchemaFiles(options.rootDir)
      const loaded = files.length > 0 ? (await import('./services.ts')).loadServices(files, settings) : undefined
      services = loaded?.services
      return loaded?.warnings ?? []
    })

  const reload = async (): Promise<ResponseDefinition> => {
    for (const warning of await load()) log.warn(describeFileProblem(warning))
    return { status: 200 }
  }

  const forwardFor: GrpcPlugin['forwardFor'] = (head, server) => {
    const method = isGrpc(head) ? services?.methodAt(head.path) : undefined
    if (!method) return undefined
    return async (request, definition, timeout) => {
      proxy ??= import('./proxy/proxy.ts').then(({ GrpcProxy }) => new GrpcProxy(server, settings))
      return (await proxy).forward(method, request, definition, timeout)
    }
  }

  return {
    name: 'grpc',
    folder: FOLDER,
    load,
    takeStream(stream, head, serve): boolean {
      if (!isGrpc(head)) return false
      if (!services?.take(stream, head, serve)) refuseUnknown(stream, head)
      return true
    },
    forwardFor,
    proxy: (definition, context) => forwardFor(context.request, context)?.(context.request, definition),
    recordedStubTransformers: {
      'grpc-stub-transformer': {
        global: true,
        transform: (stub, { request }) => (isGrpc(request) ? matchingByJson(stub, request) : stub),
      },
    },
    adminRoutes: [{ method: 'POST', path: '/ext/grpc/reset', handle: () => reload().catch(refuseFiles) }],
  }
}

function refuseUnknown(stream: ServerHttp2Stream, { path }: MockRequest): void {
  const status = statusFields({ code: 'UNIMPLEMENTED', message: `Method not found: ${path.slice(1)}` })
  if (!stream.closed) stream.respond({ ':status': 200, 'content-type': CONTENT_TYPE, ...status }, { endStream: true })
}

function refuseFiles(error: unknown): ResponseDefinition {
  if (!(error instanceof BadFilesError)) throw error
  const { status, errors } = new InvalidInputError(
    error.problems.map((problem) => ({ pointer: '', message: describeFileProblem(problem) })),
  )
  return { status, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify({ errors }) }
}

/** The recorder takes the body for bytes, because of its content type. A JSON matcher that its spec chose stays. */
function matchingByJson(stub: Stub, { text }: MockRequest): Stub {
  if (stub.request.bodyPatterns?.some((pattern) => 'equalToJson' in pattern)) return stub
  const bodyPatterns = [{ equalToJson: text, ignoreArrayOrder: true, ignoreExtraElements: false }]
  return { ...stub, request: { ...stub.request, bodyPatterns } }
}
