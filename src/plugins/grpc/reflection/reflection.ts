import { type DescExtension, type DescFile, fromJson, toBinary } from '@bufbuild/protobuf'
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt'
import { Codec } from '../json/codec.ts'
import { Layouts } from '../json/layouts.ts'
import type { Schema } from '../schema/link.ts'
import { withImports } from '../schema/with-imports.ts'
import { type CallStatus, OK, STATUS_NAMES, type StatusName } from '../status.ts'
import type { Call } from '../wire/call.ts'
import { type ReflectionAnswer, type ReflectionRequest, reflectionProtocol } from './protocol.ts'

/** Tells tools such as grpcurl which services there are, and gives them the descriptors. */
export class Reflection {
  readonly #protocol = reflectionProtocol()
  readonly #schemas: Schema[]

  constructor(schema: Schema) {
    this.#schemas = [schema, this.#protocol.schema]
  }

  async answer(call: Call): Promise<CallStatus> {
    const { schema, request: requestType, response: responseType } = this.#protocol
    const requests = new Codec(requestType, new Layouts(schema.registry))
    for (let message = await call.receive(); message; message = await call.receive()) {
      const request: ReflectionRequest = JSON.parse(requests.toJson(message))
      const response = { validHost: request.host ?? '', originalRequest: request, ...this.#answerTo(request) }
      await call.send(toBinary(responseType, fromJson(responseType, response)))
    }
    return OK
  }

  #answerTo(request: ReflectionRequest): ReflectionAnswer {
    const { fileByFilename: name, fileContainingSymbol: symbol, allExtensionNumbersOfType: baseTypeName } = request
    if (name !== undefined) return describe(this.#fileNamed(name), `file ${name}`)
    if (symbol !== undefined) return describe(this.#fileOf(symbol), `symbol ${symbol}`)
    if (request.fileContainingExtension) {
      const { containingType = '', extensionNumber = 0 } = request.fileContainingExtension
      const extension = this.#extensionsOf(containingType).find(({ number }) => number === extensionNumber)
      return describe(extension?.file, `extension ${extensionNumber} of ${containingType}`)
    }
    if (baseTypeName !== undefined) {
      if (!this.#fileOf(baseTypeName)) return failure('NOT_FOUND', `There is no type ${baseTypeName}.`)
      const extensionNumber = this.#extensionsOf(baseTypeName).map(({ number }) => number)
      return { allExtensionNumbersResponse: { baseTypeName, extensionNumber } }
    }
    if (request.listServices === undefined) return failure('INVALID_ARGUMENT', 'The request asks for nothing.')
    const services = this.#schemas.flatMap(({ registry }) => [...registry].filter(({ kind }) => kind === 'service'))
    return {
      listServicesResponse: {
        service: [...new Set(services.map(({ typeName }) => typeName))].map((name) => ({ name })),
      },
    }
  }

  #fileNamed(name: string): DescFile | undefined {
    return this.#first(({ registry }) => registry.getFile(name))
  }

  #fileOf(symbol: string): DescFile | undefined {
    return this.#first((schema) => schema.fileOf(symbol.replace(/^\./, '')))
  }

  #first(find: (schema: Schema) => DescFile | undefined): DescFile | undefined {
    return this.#schemas.map(find).find((file) => file !== undefined)
  }

  #extensionsOf(typeName: string): DescExtension[] {
    const [{ registry }] = this.#schemas as [Schema]
    return [...registry].flatMap((each) =>
      each.kind === 'extension' && each.extendee.typeName === typeName ? [each] : [],
    )
  }
}

function describe(file: DescFile | undefined, asked: string): ReflectionAnswer {
  if (!file) return failure('NOT_FOUND', `There is no ${asked}.`)
  const inBase64 = ({ proto }: DescFile): string =>
    Buffer.from(toBinary(FileDescriptorProtoSchema, proto)).toString('base64')
  return { fileDescriptorResponse: { fileDescriptorProto: withImports(file).map(inBase64) } }
}

function failure(code: StatusName, errorMessage: string): ReflectionAnswer {
  return { errorResponse: { errorCode: STATUS_NAMES.indexOf(code), errorMessage } }
}
