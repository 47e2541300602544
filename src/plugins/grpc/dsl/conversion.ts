import { createRegistry, type DescMessage, type DescService, type Registry, toJson } from '@bufbuild/protobuf'
import { AnySchema, anyPack } from '@bufbuild/protobuf/wkt'
import { parseJson } from '../../../dialects/json/parse.ts'
import { messageOf } from '../../../model/errors.ts'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import { Decoder } from '../json/decoder.ts'
import { Layouts } from '../json/layouts.ts'
import { printMessage } from '../json/print-message.ts'
import { readMessage } from '../json/read-message.ts'
import { fetchRegistry } from '../reflection/fetch-registry.ts'
import { withImports } from '../schema/with-imports.ts'
import { type GeneratedMessage, messageJson, type TypeSource, typeNamesIn } from './message-json.ts'

/** A message that is, or holds, one of protobuf-es, as JSON. */
export async function generatedJson(source: TypeSource, message: object): Promise<string> {
  const registry = await registryWith(source, typeNamesIn(message))
  return messageJson(message, (generated) => toJson(typeOf(generated, registry), generated, { registry }))
}

export async function packedJson(source: TypeSource, message: GeneratedMessage): Promise<string> {
  const registry = await registryWith(source, typeNamesIn(message))
  return printMessage(AnySchema, anyPack(typeOf(message, registry), message), new Decoder(new Layouts(registry)))
}

/**
 * A request's JSON as the server will print it: without default values, with 64-bit integers in quotes, and so on.
 * If the service's types are not to be had, the JSON stays as it is written.
 */
export async function canonicalRequest(source: TypeSource, methodName: string, json: string): Promise<string> {
  const packed = [...json.matchAll(/"@type":"[^"]*?([\w.]+)"/g)].map(([, name]) => name as string)
  const registry = await registryWith(source, [source.name, ...packed]).catch(() => undefined)
  const methods = registry?.getService(source.name)?.methods
  if (!registry || !methods) return json
  const type = methods.find(({ name }) => name === methodName)?.input
  if (!type) {
    const known = methods.map(({ name }) => name)
    throw new TypeError(`${source.name} has no method \`${methodName}\`${didYouMean(methodName, known)}`)
  }
  try {
    return printMessage(type, readMessage(type, parseJson(json), registry), new Decoder(new Layouts(registry)))
  } catch (error) {
    throw new TypeError(`The message does not fit ${type.typeName}: ${messageOf(error)}`)
  }
}

async function registryWith({ url, descriptor }: TypeSource, names: string[]): Promise<Registry> {
  const known = createRegistry(...(descriptor ? withImports((descriptor as DescService).file) : []))
  const missing = [...new Set(names)].filter((name) => !known.get(name))
  if (missing.length === 0) return known
  const fetched = await fetchRegistry(url, missing).catch((error: unknown) => {
    throw new Error(
      `${url} could not be asked for the type ${missing[0]}: ${messageOf(error)}. ` +
        'Give grpcService() the generated service in place of its name.',
    )
  })
  return createRegistry(fetched, known)
}

function typeOf({ $typeName }: GeneratedMessage, registry: Registry): DescMessage {
  const type = registry.getMessage($typeName)
  if (!type) throw new TypeError(`The server does not know the type ${$typeName}. Is its file under grpc/?`)
  return type
}
