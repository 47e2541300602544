import type { DescMethod, Registry } from '@bufbuild/protobuf'
import { Codec } from '../json/codec.ts'

/** A method that can be called. */
export interface Method {
  /** `/shop.Cart/Add` */
  path: string
  kind: DescMethod['methodKind']
  input: Codec
  output: Codec
}

/** Every method of every service, by its path. */
export function methodsOf(registry: Registry, maxBytes: number): Map<string, Method> {
  const all = [...registry].flatMap((declared) => (declared.kind === 'service' ? declared.methods : []))
  return new Map(
    all.map(({ parent, name, methodKind: kind, input, output }) => {
      const path = `/${parent.typeName}/${name}`
      return [
        path,
        { path, kind, input: new Codec(input, registry, maxBytes), output: new Codec(output, registry, maxBytes) },
      ]
    }),
  )
}

export function streamsReplies({ kind }: Method): boolean {
  return kind === 'server_streaming' || kind === 'bidi_streaming'
}
