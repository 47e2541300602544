import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { PROJECT, strictProgram, typeErrors } from './support.ts'

const DIST = join(PROJECT, 'dist')
const manifest = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'))

const entries = Object.entries<{ import?: string }>(manifest.exports).flatMap(([subpath, { import: code }]) =>
  code ? [{ name: join('stubwire', subpath), file: join(PROJECT, code.replace(/js$/, 'd.ts')) }] : [],
)
const program = strictProgram(entries.map(({ file }) => file))
const checker = program.getTypeChecker()

function exportsOf(file: string): ts.Symbol[] {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile) as ts.Symbol
  return checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1))
}

function targetOf(symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
}

/** The statements of ours that declare a symbol. */
function statementsOf(symbol: ts.Symbol): ts.Node[] {
  return (targetOf(symbol).declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(({ parent }) => parent && ts.isSourceFile(parent) && parent.fileName.startsWith(DIST))
}

/** All that is exported, and all that it mentions: a type need not have a public name to break someone's code. */
function reachableDeclarations(): ts.Node[] {
  const found = new Set(entries.flatMap(({ file }) => exportsOf(file).flatMap(statementsOf)))
  for (const { file } of entries) {
    for (const added of program.getSourceFile(file)?.statements.filter(ts.isModuleDeclaration) ?? []) found.add(added)
  }
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined
    for (const statement of symbol ? statementsOf(symbol) : []) found.add(statement)
    node.forEachChild(visit)
  }
  found.forEach(visit)
  return [...found]
}

test('the public API is as it was; after a change that is meant, run vitest with --update', async () => {
  const printer = ts.createPrinter({ removeComments: true })
  const names = entries.map(({ name, file }) => [name, ...exportsOf(file).map((each) => each.name)].join('\n  '))
  const declarations = reachableDeclarations()
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    // The bundler numbers the names that clash, in no fixed order.
    .map((text) => text.replace(/^declare /, '').replace(/(?<=\w)\$\d+/g, ''))

  await expect(`${[...names, ...declarations.sort()].join('\n\n')}\n`).toMatchFileSnapshot('public-api.txt')
})

test('every public name has a doc comment', () => {
  const bare = entries
    .flatMap(({ file }) => exportsOf(file))
    .filter((symbol) => statementsOf(symbol).length > 0)
    .filter((symbol) => targetOf(symbol).getDocumentationComment(checker).length === 0)

  expect(bare.map(({ name }) => name)).toEqual([])
})

test('misuse of the builders is a type error', () => {
  expect(typeErrors([join(PROJECT, 'test/package/misuse.check.ts')])).toBe('')
})
