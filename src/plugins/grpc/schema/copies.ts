import { basename } from 'node:path/posix'
import { isDeepStrictEqual } from 'node:util'
import type { FileDescriptorProto } from '@bufbuild/protobuf/wkt'
import type { Findings, SchemaFile } from './schema-file.ts'
import { qualify } from './symbols.ts'

const LISTS = ['messageType', 'enumType', 'service', 'extension'] as const

/**
 * The files by name, with each declaration once. Descriptor sets overlap with each other and with the sources that they
 * were made from, and source trees keep copies of the files that they share. Ours win over sources, and sources over sets.
 */
export function withoutCopies(own: SchemaFile[], given: SchemaFile[], findings: Findings): Map<string, SchemaFile> {
  const byName = new Map<string, SchemaFile>()
  const declared = new Map<string, { file: SchemaFile; declaration: object }>()
  const keep = (file: SchemaFile): void => {
    // Sets that were compiled apart may each have a `service.proto`.
    if (byName.has(file.proto.name)) file.proto.name = `${file.origin}/${file.proto.name}`
    byName.set(file.proto.name, file)
    for (const [name, declaration] of topLevelOf(file.proto)) declared.set(name, { file, declaration })
  }
  const alias = ({ proto }: SchemaFile, original: SchemaFile): void => {
    if (!byName.has(proto.name)) byName.set(proto.name, original)
  }
  const ownCopiedBy = ({ proto }: SchemaFile): SchemaFile | undefined =>
    own.find((file) => `/${proto.name}`.endsWith(`/${file.proto.name}`))

  for (const file of own) keep(file)
  for (const file of given.filter(({ source }) => source)) {
    const rival = declared.get(topLevelOf(file.proto)[0]?.[0] ?? '')?.file
    const original = ownCopiedBy(file) ?? (rival?.source?.text === file.source?.text ? rival : undefined)
    if (original) alias(file, original)
    else keep(file)
  }

  for (const file of given.filter((each) => !each.source && !ownCopiedBy(each))) {
    const { proto } = file
    const all = topLevelOf(proto)
    const repeated = all.flatMap(([name, copy]) => {
      const first = declared.get(name)
      return first ? [{ name, copy, first }] : []
    })
    for (const { name, copy, first } of repeated) {
      if (first.file.source || !first.file.origin || isDeepStrictEqual(copy, first.declaration)) continue
      findings.warnings.push(
        file.problem(copy, `\`${name}\` differs from the one in ${first.file.origin}, which is used`),
      )
    }
    const original = repeated[0]?.first.file ?? (all.length === 0 ? byName.get(proto.name) : undefined)
    const hasSource = original?.source && basename(original.proto.name) === basename(proto.name)
    if (original && (hasSource || repeated.length === all.length)) {
      alias(file, original)
      continue
    }
    const isNew = ({ name }: { name: string }): boolean => !declared.has(qualify(proto.package, name))
    for (const list of LISTS) Object.assign(proto, { [list]: proto[list].filter(isNew) })
    keep(file)
  }
  return byName
}

function topLevelOf(proto: FileDescriptorProto): [string, object][] {
  return LISTS.flatMap((list) => proto[list].map((each): [string, object] => [qualify(proto.package, each.name), each]))
}
