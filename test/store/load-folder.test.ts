import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { describeFileProblem } from '../../src/model/errors.ts'
import { type Loaded, MappingFolder } from '../../src/store/folder/mapping-folder.ts'
import { scratchRoot } from './scratch-root.ts'

const ID = '0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3c'
const stub = (url: string, more = {}): object => ({ request: { url }, ...more })
const load = (files: Parameters<typeof scratchRoot>[0]): Promise<Loaded> =>
  new MappingFolder(scratchRoot(files).root).load()
const urls = ({ stubs }: Loaded): unknown[] => stubs.map(({ stub }) => stub.request.url)
const ids = ({ stubs }: Loaded): string[] => stubs.map(({ stub }) => stub.id)
const places = ({ stubs }: Loaded): string[] => stubs.map(({ origin }) => origin.file + origin.pointer)

describe('loading', () => {
  test('takes JSON and YAML at any depth, by name and then as written', async () => {
    const loaded = await load({
      'mappings/z.yml': 'request: {url: /z}',
      'mappings/b/list.json': { mappings: [stub('/1'), stub('/2')], meta: { total: 2 } },
      'mappings/.a.json': stub('/a'),
      'mappings/notes.txt': 'text',
      'mappings/.stubwire-1.tmp': '{',
      '__files/c.json': stub('/c'),
    })
    expect(loaded).toMatchObject({ problems: [], warnings: [] })
    expect(urls(loaded)).toEqual(['/a', '/1', '/2', '/z'])
    expect(places(loaded).slice(0, 2)).toEqual(['mappings/.a.json', 'mappings/b/list.json/mappings/0'])
  })

  test.each([
    ['a byte order mark', '\ufeff{"request": {"url": "/é"}}'],
    ['UTF-16', Buffer.from('\ufeff{"request": {"url": "/é"}}', 'utf16le')],
    ['UTF-16 without a mark', Buffer.from('{"request": {"url": "/é"}}', 'utf16le').swap16()],
    ['comments, single quotes and trailing commas', "// a\r\n{'request': /* b */ {'url': '/é',},}\r\n// c"],
  ])('takes a file with %s', async (_, content) => {
    const loaded = await load({ 'mappings/a.json': content })
    expect([urls(loaded), loaded.warnings]).toEqual([['/é'], []])
  })

  test('creates nothing when there is no folder', async () => {
    const { root } = scratchRoot()
    expect(await new MappingFolder(root).load()).toEqual({ stubs: [], problems: [], warnings: [] })
    expect(existsSync(root)).toBe(false)
  })

  test('reports all bad files together, each with its place', async () => {
    const loaded = await load({
      'mappings/a.json': { mappings: [stub('/a'), { request: { urlpath: '/b' } }] },
      'mappings/b.json': '{\n  "request" {}',
      'mappings/c.json': Buffer.from('{"name": "Zürich"}', 'latin1'),
      'mappings/d.yaml': 'request: {}\nresponse:\n  status: ok',
      'mappings/e.yaml': 'request:\n\turl: /e',
      'mappings/f.json': '[]',
      'mappings/g.json': '',
      'mappings/good.json': stub('/good'),
    })
    expect(urls(loaded)).toEqual(['/good'])
    expect(loaded.problems.map(describeFileProblem)).toEqual([
      'mappings/a.json:10:9 at /mappings/1/request/urlpath: unknown field `urlpath`; did you mean `urlPath`?',
      expect.stringContaining('mappings/b.json:2:13: expected `:`'),
      expect.stringContaining('mappings/c.json:1:12: the byte 0xFC is not valid UTF-8'),
      'mappings/d.yaml:3:3 at /response/status: expected a whole number, but found "ok"',
      'mappings/e.yaml:2:1: YAML is indented with spaces, not tabs',
      'mappings/f.json:1:1: a file cannot be a bare list; write { "mappings": [ … ] }',
      expect.stringContaining('mappings/g.json:1:1: there is no JSON value'),
    ])
  })

  test('says so when `mappings` is no folder', async () => {
    const { problems } = await load({ mappings: 'text' })
    expect(problems).toEqual([{ file: 'mappings/', message: 'cannot be read: a file stands where a folder should be' }])
  })

  test('warns of all that it passes over', async () => {
    const loaded = await load({
      'mappings/a.JSON': stub('/a'),
      'mappings/chart.yaml': 'name: {{ .Values.name }}',
      'mappings/gone.json': { link: 'nowhere.json' },
      'mappings/openapi.yaml': 'openapi: 3.0.0',
      'mappings/two.json': '{"request": {"url": "/1"}}\n{"request": {"url": "/2"}}',
    })
    expect([urls(loaded), loaded.problems]).toEqual([['/1'], []])
    expect(loaded.warnings.map(describeFileProblem).sort()).toEqual([
      'mappings/a.JSON: skipped, since its extension has capitals; rename it to end in .json',
      expect.stringContaining('mappings/chart.yaml: skipped, since it has no `request` or `mappings`'),
      'mappings/gone.json: skipped, since this symbolic link leads nowhere',
      'mappings/openapi.yaml: skipped, since it has no `request` or `mappings` at the top level',
      expect.stringContaining('mappings/two.json:2:1: this comes after the end of the JSON'),
    ])
  })

  test('keeps both stubs that have the same id, and names their files', async () => {
    const loaded = await load({ 'mappings/a.json': stub('/a', { id: ID }), 'mappings/b.json': stub('/b', { id: ID }) })
    expect(ids(loaded)).toEqual([ID, expect.not.stringMatching(ID)])
    expect(loaded.warnings.map(describeFileProblem)).toEqual([
      `mappings/b.json:5:3 at /id: the id ${ID} is already used in mappings/a.json, so this stub is loaded under a new one`,
    ])
  })

  test('takes each stub of a ConfigMap once, even while it is being updated', async () => {
    const loaded = await load({
      'mappings/..2026_01/a.json': stub('/old'),
      'mappings/..2026_02/a.json': stub('/a'),
      'mappings/..2026_02/sub/b.json': stub('/b'),
      'mappings/..data': { link: '..2026_02' },
      'mappings/a.json': { link: '..data/a.json' },
      'mappings/sub': { link: '..data/sub' },
    })
    expect([urls(loaded), places(loaded)]).toEqual([
      ['/a', '/b'],
      ['mappings/a.json', 'mappings/sub/b.json'],
    ])
  })

  test('follows links, but not round loops, to a file twice, or into a pipe', async () => {
    const folder = scratchRoot({
      'mappings/real/a.json': stub('/a'),
      'mappings/real/back': { link: '..' },
      'mappings/alias.json': { link: 'real/a.json' },
      'mappings/self': { link: 'self' },
      'mappings/up': { link: '..' },
      'mappings/common': { link: '../../common' },
      '../common/b.json': stub('/b'),
      '__files/body.json': '[]',
    })
    execFileSync('mkfifo', [folder.path('mappings/pipe.json')])
    const loaded = await new MappingFolder(folder.root).load()
    expect([places(loaded), loaded.problems]).toEqual([['mappings/common/b.json', 'mappings/real/a.json'], []])
  })

  test.each([
    ['a.json', '{"mappings": [{},\n  {"request": {\n    "urlPattern": "("}}]}'],
    ['a.yaml', 'mappings: [{},\n  {request: {\n    urlPattern: "("}}]'],
  ])('can place a problem that is found later in %s', async (name, text) => {
    const disk = scratchRoot({ [`mappings/${name}`]: text })
    const folder = new MappingFolder(disk.root)
    const { origin } = (await folder.load()).stubs[1]
    const problem = { pointer: '/request/urlPattern', message: 'bad' }
    const placed = { file: `mappings/${name}`, pointer: '/mappings/1/request/urlPattern', message: 'bad' }
    expect(folder.locate(origin, problem)).toEqual({ ...placed, line: 3, column: 5 })
    disk.remove(`mappings/${name}`)
    expect(folder.locate(origin, problem)).toEqual(placed)
  })
})

describe('loading one file again', () => {
  async function loadedFolder() {
    const disk = scratchRoot({ 'mappings/a.json': { mappings: [stub('/1'), stub('/2', { id: ID }), stub('/3')] } })
    const folder = new MappingFolder(disk.root)
    return { disk, folder, before: ids(await folder.load()) }
  }

  test('keeps the ids of unchanged stubs, and forgets those that are gone', async () => {
    const { disk, folder, before } = await loadedFolder()
    disk.write('mappings/a.json', { mappings: [stub('/3'), stub('/changed', { id: ID })] })
    const loaded = await folder.loadFile(disk.path('mappings/a.json'))
    expect([ids(loaded), loaded.warnings]).toEqual([[before[2], ID], []])
    expect(before.map((id) => folder.originOf(id)?.pointer)).toEqual([undefined, '/mappings/1', '/mappings/0'])
  })

  test('forgets a deleted file, whose ids are then free', async () => {
    const { disk, folder } = await loadedFolder()
    disk.remove('mappings/a.json')
    disk.write('mappings/b.yaml', `{request: {}, id: ${ID}}`)
    expect(await folder.loadFile('mappings/a.json')).toEqual({ stubs: [], problems: [], warnings: [] })
    expect(ids(await folder.loadFile('mappings/b.yaml'))).toEqual([ID])
  })

  test('leaves all as it was while the file is broken', async () => {
    const { disk, folder, before } = await loadedFolder()
    const good = disk.read('mappings/a.json')
    disk.write('mappings/a.json', '{')
    expect((await folder.loadFile('mappings/a.json')).problems).toHaveLength(1)
    expect((await folder.load()).problems).toHaveLength(1)
    disk.write('mappings/a.json', stub('/refused'))
    const refusal = [{ file: 'mappings/a.json', message: 'no' }]
    expect(await folder.loadFile('mappings/a.json', async () => refusal)).toMatchObject({
      stubs: [],
      problems: refusal,
    })
    disk.write('mappings/a.json', good)
    expect(ids(await folder.loadFile('mappings/a.json'))).toEqual(before)
  })

  test('takes no file that a full load would pass over', async () => {
    const { disk, folder } = await loadedFolder()
    const files = { 'mappings/..v/b.json': stub('/b'), 'b.json': stub('/b'), 'mappings/b.json': { link: 'a.json' } }
    for (const [name, content] of Object.entries({ ...files, 'mappings/b.txt': stub('/b') })) {
      disk.write(name, content)
      expect(await folder.loadFile(name)).toEqual({ stubs: [], problems: [], warnings: [] })
    }
  })
})
