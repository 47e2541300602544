import { type GeneratedMessage, messageJson, type TypeSource, typeNamesIn } from './message-json.ts'

/** Turns one service's messages into JSON, and loads the protobuf runtime only for those that need their type. */
export class MessageWriter {
  /** @internal */
  constructor(private readonly source: TypeSource) {}

  async json(message: object): Promise<string> {
    if (typeNamesIn(message).length === 0) return plainJson(message)
    return (await import('./conversion.ts')).generatedJson(this.source, message)
  }

  async packed(message: GeneratedMessage): Promise<string> {
    return (await import('./conversion.ts')).packedJson(this.source, message)
  }

  async request(method: string, message: object): Promise<string> {
    return (await import('./conversion.ts')).canonicalRequest(this.source, method, await this.json(message))
  }
}

export function plainJson(message: object): string {
  return messageJson(message, ({ $typeName }) => {
    throw new TypeError(`A generated ${$typeName} can be matched only by withRequestMessage(equalToMessage(…)) itself.`)
  })
}
