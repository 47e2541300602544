import { dirname, join } from 'node:path/posix'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import { FOLDER } from '../schema-folder.ts'
import type { Findings, SchemaFile } from './schema-file.ts'

/** Libraries of options that build tools fetch, so that users seldom have the files. A mock needs none of them. */
const ANNOTATIONS =
  /^(?:google\/api|validate|buf\/validate|gogoproto|gnostic|scalapb|protoc-gen-(?:openapiv2|swagger))\/|\/gogo\.proto$/

/** Fills in a file's `imports`. A compiled file may lack any, since a set holds them only if asked to. */
export function findImports(file: SchemaFile, byName: ReadonlyMap<string, SchemaFile>, { errors }: Findings): void {
  const { proto, source } = file
  for (const [index, written] of proto.dependency.entries()) {
    const [found, ...others] = source ? candidatesFor(written, file, byName) : [byName.get(written)]
    if (others.length > 0) {
      const names = [found, ...others].map((candidate) => candidate?.origin).join(' or ')
      errors.push(file.problem(written, `the import "${written}" could be ${names}; give its path from ${FOLDER}/`))
    } else if (found) {
      const isRepeated = file.imports.some((other) => other.file === found) || (found === file && !source)
      if (!isRepeated) file.imports.push({ file: found, isPublic: proto.publicDependency.includes(index), written })
    } else if (!source || ANNOTATIONS.test(written)) file.absentImports.push(written)
    else {
      const advice = didYouMean(written, byName.keys())
      errors.push(file.problem(written, `the import "${written}" is not under ${FOLDER}/${advice}`))
    }
  }
}

/** The files whose declarations a file may use. */
export function visibleFrom(file: SchemaFile): Set<SchemaFile> {
  const visible = new Set([file, ...file.imports.map((imported) => imported.file)])
  for (const each of visible) for (const imported of each.imports) if (imported.isPublic) visible.add(imported.file)
  return visible
}

/** Each file after those that it imports, with its descriptor naming them as they are named here. */
export function inImportOrder(files: Iterable<SchemaFile>, { errors }: Findings): SchemaFile[] {
  const ordered = new Set<SchemaFile>()
  const visit = (file: SchemaFile, importers: SchemaFile[]): void => {
    if (ordered.has(file)) return
    const path = [...importers, file]
    for (const { file: imported, written } of file.imports) {
      if (!path.includes(imported)) visit(imported, path)
      else {
        const loop = [...path.slice(path.indexOf(imported)), imported].map(({ proto }) => proto.name)
        errors.push(file.problem(written, `the imports go round in a loop: ${loop.join(' → ')}`))
      }
    }
    Object.assign(file.proto, {
      dependency: file.imports.map((imported) => imported.file.proto.name),
      publicDependency: file.imports.flatMap(({ isPublic }, index) => (isPublic ? [index] : [])),
      weakDependency: [],
      optionDependency: [],
    })
    ordered.add(file)
  }
  for (const file of files) visit(file, [])
  return [...ordered]
}

/** Nobody tells us the include path: try the top, then each folder above the importer, and then anywhere. */
function candidatesFor(written: string, importer: SchemaFile, byName: ReadonlyMap<string, SchemaFile>): SchemaFile[] {
  const bases = ['']
  for (let folder = dirname(importer.proto.name); folder !== '.'; folder = dirname(folder)) bases.push(folder)
  const near = bases.map((base) => byName.get(join(base, written))).filter((file) => file !== undefined)
  if (near.length > 0) return [near.find((file) => file !== importer) ?? importer]
  return [...new Set([...byName].filter(([name]) => name.endsWith(`/${written}`)).map(([, file]) => file))]
}
