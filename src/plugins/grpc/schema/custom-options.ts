import type { Registry } from '@bufbuild/protobuf'
import { applyOption, spellOption } from '../proto/options.ts'
import type { Findings, SchemaFile } from './schema-file.ts'
import { qualify, type Symbols } from './symbols.ts'

/** Writes a .proto file's custom options into its descriptor. Serving needs none of them, but reflection shows them. */
export function applyCustomOptions(file: SchemaFile, symbols: Symbols, registry: Registry, findings: Findings): void {
  for (const option of file.source?.customOptions ?? []) {
    const scope = qualify(file.proto.package, option.scope.join('.'))
    const name = option.name.map(({ text, isExtension }) => ({
      text: isExtension ? (symbols.meaningsOf(text, scope, ['extension'])[0]?.fullName ?? '') : text,
      isExtension,
    }))
    if (name.some(({ text }) => text === '')) {
      const message = `unknown option \`${spellOption(option)}\`; import the file that declares it`
      if (file.absentImports.length === 0) findings.errors.push(file.problem(option.offset, message))
      continue
    }
    try {
      applyOption(option, { ...option, name }, registry)
    } catch {
      const message = `the option \`${spellOption(option)}\` is left out, because its value does not fit`
      findings.warnings.push(file.problem(option.offset, message))
    }
  }
}
