import { create, createFileRegistry, type DescFile, type FileRegistry } from '@bufbuild/protobuf'
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt'
import { BadFilesError, messageOf } from '../../../model/errors.ts'
import { checkDeclaration } from './checks.ts'
import { withoutCopies } from './copies.ts'
import { applyCustomOptions } from './custom-options.ts'
import { findImports, inImportOrder } from './imports.ts'
import { resolveTypes } from './resolve-types.ts'
import type { Findings, SchemaFile } from './schema-file.ts'
import { Symbols } from './symbols.ts'
import { wellKnownFiles } from './well-known.ts'

/** Protobuf files that have been linked. It never changes. */
export interface Schema {
  registry: FileRegistry
  /** The file that declares anything by this full name, a field or a method too. */
  fileOf(fullName: string): DescFile | undefined
}

/** Links files that come in any order. Throws a `BadFilesError` with all that the first failing step finds. */
export function link(given: SchemaFile[], findings: Findings = { errors: [], warnings: [] }): Schema {
  const stopOnErrors = (): void => {
    if (findings.errors.length > 0) throw new BadFilesError(findings.errors)
  }
  stopOnErrors()
  const byName = withoutCopies(wellKnownFiles(), given, findings)
  const symbols = new Symbols()
  const declarations = new Map([...new Set(byName.values())].map((file) => [file, symbols.add(file, findings)]))
  for (const file of declarations.keys()) findImports(file, byName, findings)
  stopOnErrors()

  for (const [file, declared] of declarations) {
    resolveTypes(file, declared, symbols, findings)
    if (file.source) findings.errors.push(...declared.flatMap((declaration) => checkDeclaration(declaration, symbols)))
  }
  const files = inImportOrder(declarations.keys(), findings)
  stopOnErrors()

  const registry = register(files)
  for (const file of files) applyCustomOptions(file, symbols, registry, findings)
  stopOnErrors()
  return { registry, fileOf: (fullName) => registry.getFile(symbols.get(fullName)?.file.proto.name ?? '') }
}

function register(files: SchemaFile[]): FileRegistry {
  const registryOf = (some: SchemaFile[]): FileRegistry =>
    createFileRegistry(create(FileDescriptorSetSchema, { file: some.map(({ proto }) => proto) }))
  try {
    return registryOf(files)
  } catch (error) {
    // The library does not always say which file it refuses.
    const culprit = files.find((_, index) => throws(() => registryOf(files.slice(0, index + 1)))) as SchemaFile
    throw new BadFilesError([culprit.problem(undefined, `the descriptor cannot be used: ${messageOf(error)}`)])
  }
}

function throws(work: () => unknown): boolean {
  try {
    work()
    return false
  } catch {
    return true
  }
}
