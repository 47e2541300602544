import { connect } from 'node:http2'
import { create, fromBinary, type Registry, toBinary, toJson } from '@bufbuild/protobuf'
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt'
import { link } from '../schema/link.ts'
import { SchemaFile } from '../schema/schema-file.ts'
import { DEFAULT_MAX_MESSAGE_BYTES } from '../settings.ts'
import { callServer } from '../wire/client-call.ts'
import { REFLECTION_PATHS, type ReflectionAnswer, reflectionProtocol } from './protocol.ts'

const PATIENCE_MILLIS = 10_000

/** Asks a server for the files that declare these names. A name that it does not know is missing from the result. */
export async function fetchRegistry(url: string, symbols: string[]): Promise<Registry> {
  const { request, response } = reflectionProtocol()
  // A failure to connect reaches each call through its own stream.
  const session = connect(new URL(url).origin).on('error', () => {})
  const filesFor = async (value: string): Promise<string[]> => {
    const { messages, status } = await callServer(session, {
      path: REFLECTION_PATHS[0] as string,
      message: toBinary(request, create(request, { messageRequest: { case: 'fileContainingSymbol', value } })),
      maxBytes: DEFAULT_MAX_MESSAGE_BYTES,
      signal: AbortSignal.timeout(PATIENCE_MILLIS),
    })
    if (!messages[0]) throw new Error(status.message)
    const answer = toJson(response, fromBinary(response, messages[0])) as ReflectionAnswer
    return answer.fileDescriptorResponse?.fileDescriptorProto ?? []
  }
  try {
    const files = new Set((await Promise.all(symbols.map(filesFor))).flat())
    const protos = [...files].map((file) => fromBinary(FileDescriptorProtoSchema, Buffer.from(file, 'base64')))
    return link(protos.map((proto) => new SchemaFile(proto, url))).registry
  } finally {
    session.destroy()
  }
}
