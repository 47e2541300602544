import type { DescMessage, DescMethod, Registry } from '@bufbuild/protobuf'
import { Codec } from '../json/codec.ts'
import { Layouts } from '../json/layouts.ts'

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
  const layouts = new Layouts(registry)
  const codecOf = (type: DescMessage): Codec => new Codec(type, layouts, maxBytes)
  const all = [...registry].flatMap((declared) => (declared.kind === 'service' ? declared.methods : []))
  return new Map(
    all.map(({ parent, name, methodKind: kind, input, output }) => {
      const path = `/${parent.typeName}/${name}`
      return [path, { path, kind, input: codecOf(input), output: codecOf(output) }]
    }),
  )
}

export function streamsReplies({ kind }: Method): boolean {
  return kind === 'server_streaming' || kind === 'bidi_streaming'
}
