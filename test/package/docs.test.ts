import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { beforeAll, expect, test } from 'vitest'
import { writeFiles } from '../support/servers.ts'
import { describeErrors, PROJECT, strictProgram, succeed } from './support.ts'

// Inside the project, where `stubwire` names the package itself and other libraries are at hand.
const FOLDER = join(PROJECT, '.cache/docs')

const pages = [
  ...readdirSync(PROJECT).filter((name) => name === 'README.md'),
  ...readdirSync(join(PROJECT, 'docs'), { recursive: true, encoding: 'utf8' }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'))

const blocks = pages.flatMap((page) => {
  const text = readFileSync(join(PROJECT, page), 'utf8')
  return [...text.matchAll(/^( *)```(?:ts|typescript)\r?\n(.*?)^\1```/gms)].map(({ 2: code = '', index }) => {
    const place = `${page}:${text.slice(0, index).split('\n').length}`
    const isVitest = /from '(?:stubwire\/)?vitest'/.test(code)
    return { place, code, isVitest, name: place.replace(/\W/g, '-') + (isVitest ? '.test' : '') }
  })
})

let program: ts.Program

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true })
  mkdirSync(FOLDER, { recursive: true })
  const sources = Object.fromEntries(blocks.map(({ name, code }) => [`${name}.ts`, code]))
  writeFiles(FOLDER, { ...sources, 'vitest.config.js': "export default { test: { include: ['*.test.js'] } }" })
  const files = Object.keys(sources).map((name) => join(FOLDER, name))
  program = strictProgram(files, { lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'] })
  program.emit()
})

test('the documentation has examples', () => {
  expect(blocks).not.toEqual([])
})

test.each(blocks)('the example at $place compiles, runs and ends', async ({ name, isVitest }) => {
  const source = program.getSourceFile(join(FOLDER, `${name}.ts`))
  expect(describeErrors(ts.getPreEmitDiagnostics(program, source))).toBe('')

  const compiled = join(FOLDER, `${name}.js`)
  await succeed(PROJECT, isVitest ? ['npx', 'vitest', 'run', '--root', FOLDER, compiled] : ['node', compiled])
})
