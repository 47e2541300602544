import { chmodSync, lstatSync, readFileSync, renameSync, statSync } from 'node:fs'
import { open, rename } from 'node:fs/promises'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { SetupError } from '../../src/model/errors.ts'
import type { Stub } from '../../src/model/mapping.ts'
import { readMapping } from '../../src/model/read/read-mapping.ts'
import { defaultFileName } from '../../src/store/folder/file-name.ts'
import { MappingFolder } from '../../src/store/folder/mapping-folder.ts'
import { scratchRoot } from './scratch-root.ts'

// The real calls, watched: a full or read-only disk cannot be had in a test that may run as root.
vi.mock('node:fs/promises', { spy: true })

const ID = '0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3c'
const stub = (url: string, more = {}): object => ({ request: { url }, ...more })
const answering = (stub: Stub, body: string): Stub => ({ ...stub, response: { ...stub.response, body } })

async function loaded(files: Parameters<typeof scratchRoot>[0] = {}) {
  const disk = scratchRoot(files)
  const folder = new MappingFolder(disk.root)
  const stubs = (await folder.load()).stubs.map(({ stub }) => stub)
  const reloaded = async (): Promise<Stub[]> =>
    (await new MappingFolder(disk.root).load()).stubs.map(({ stub }) => stub)
  const urls = async (): Promise<unknown[]> => (await reloaded()).map(({ request }) => request.url)
  return { disk, folder, stubs, reloaded, urls }
}

describe('a new stub', () => {
  test.each([
    [{ name: 'Café: v1.2 / list_all (new)!' }, 'caf-v1.2--list_all-new'],
    [{ request: { method: 'POST', url: '/api/v2/Orders?x=1' } }, 'post-apiv2ordersx1'],
    [{ name: '', request: { method: { oneOf: ['GET'] } } }, 'any-always'],
    [{ name: 'a'.repeat(300) }, 'a'.repeat(200)],
  ])('is named as WireMock names it (%#)', (mapping, stem) => {
    expect(defaultFileName(readMapping({ id: ID, ...mapping }))).toBe(`${stem}-${ID}.json`)
  })

  test('gets a file, which an edit rewrites and a removal deletes', async () => {
    const { disk, folder, reloaded } = await loaded()
    const first = readMapping(stub('/a'))
    expect(await folder.save(first, 'a.json')).toEqual({ file: 'mappings/a.json', pointer: '' })
    expect(await reloaded()).toEqual([first])
    await folder.save(answering(first, 'new'), 'other.json')
    expect([disk.list('mappings'), await reloaded()]).toEqual([['a.json'], [answering(first, 'new')]])
    await folder.remove(first.id)
    await folder.remove(first.id)
    expect(disk.list('mappings')).toEqual([])
  })

  test('never takes the file of another, nor one outside the folder or one that would not load', async () => {
    const { disk, folder, reloaded } = await loaded({ 'mappings/a.json': stub('/a') })
    const names = ['a.json', 'a.json', '../../x', '', 'y'.repeat(999)]
    await Promise.all(names.map((name) => folder.save(readMapping({}), name)))
    const files = ['....x.json', 'a-2.json', 'a-3.json', 'a.json', 'stub.json', `${'y'.repeat(240)}.json`]
    expect([disk.list('mappings'), (await reloaded()).length]).toEqual([files, 6])
  })

  test('is saved and removed in the order of the calls', async () => {
    const { folder, urls } = await loaded()
    const [a, b, c] = ['/a', '/b', '/c'].map((url) => readMapping(stub(url)))
    await Promise.all([
      folder.save(a, 'a'),
      folder.removeAll(),
      folder.save(b, 'b'),
      folder.save(c, 'c'),
      folder.remove(b.id),
    ])
    expect(await urls()).toEqual(['/c'])
  })
})

describe('a file with several stubs', () => {
  const JSON_TEXT = `// Orders
{
  "mappings": [
    { 'request': { 'url': '/1' } }, // first
    {
      "request": { "url": "/2" }, /* why */
      "response": {
        "body": "old" // kept
      }
    },
    { "request": { "url": "/3" }, "response": { "jsonBody": 1.50 } }
  ]
}
`

  test('keeps its text and comments around an edit and a removal', async () => {
    const { disk, folder, stubs } = await loaded({ 'mappings/all.json': JSON_TEXT })
    await folder.save(answering(stubs[1], 'new'), 'unused.json')
    await folder.remove(stubs[2].id)
    expect(disk.read('mappings/all.json')).toBe(`// Orders
{
  "mappings": [
    { 'request': { 'url': '/1' } }, // first
    {
      "request": { "url": "/2" }, /* why */
      "response": {
        "status": 200,
        "body": "new"
      },
      "id": "${stubs[1].id}"
    }
  ]
}
`)
  })

  test('stays YAML, with its comments, anchors and numbers', async () => {
    const text = `# Orders
mappings:
  - request: { url: /1 } # first
    response: &ok
      jsonBody: [ 1.50, 1e3, 01234, 9007199254740993 ]
  - request: { url: /2 }
  # last
  - request: { url: /3 }
    response: *ok
`
    const { disk, folder, stubs } = await loaded({ 'mappings/all.yaml': text })
    await Promise.all([folder.remove(stubs[1].id), folder.save({ ...stubs[2], name: '12' }, 'unused.json')])
    const expected = `${text.replace('  - request: { url: /2 }\n', '')}    id: ${stubs[2].id}\n    name: "12"\n`
    expect(disk.read('mappings/all.yaml')).toBe(expected)
  })

  test.each(['edited', 'removed'])('keeps what an alias stood for when its anchor is %s', async (change) => {
    const text = 'mappings:\n- response: &ok {status: 201, body: ok}\n- response: {<<: *ok} # note\n- response: *ok\n'
    const { disk, folder, stubs, reloaded } = await loaded({ 'mappings/all.yaml': text })
    await (change === 'edited' ? folder.save(answering(stubs[0], 'new'), '') : folder.remove(stubs[0].id))
    const bodies = (await reloaded()).map(({ response }) => response.body)
    expect(bodies).toEqual(change === 'edited' ? ['new', 'ok', 'ok'] : ['ok', 'ok'])
    expect(disk.read('mappings/all.yaml')).toContain('# note')
  })

  test('keeps its encoding, line ends and mode', async () => {
    const bytes = Buffer.from(`\ufeff${JSON_TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')
    const { disk, folder, stubs } = await loaded({ 'mappings/all.json': bytes })
    chmodSync(disk.path('mappings/all.json'), 0o640)
    await folder.save(answering(stubs[1], 'é'), '')
    const text = readFileSync(disk.path('mappings/all.json'), 'utf16le')
    expect(text).toMatch(/^\ufeff\/\/ Orders.*"é"/s)
    expect(text).not.toMatch(/[^\r]\n/)
    expect(statSync(disk.path('mappings/all.json')).mode & 0o777).toBe(0o640)
  })

  test('is written once for many changes, and goes with its last stub', async () => {
    const mappings = Array.from({ length: 300 }, () => stub('/same'))
    const { disk, folder, stubs, reloaded } = await loaded({ 'mappings/all.json': { mappings } })
    const edited = stubs.map((stub, index) => answering(stub, `${index}`))
    vi.mocked(rename).mockClear()
    await Promise.all(edited.map((stub) => folder.save(stub, '')))
    expect(rename).toHaveBeenCalledTimes(1)
    expect(await reloaded()).toEqual(edited)
    await folder.remove(stubs[0].id)
    expect(folder.originOf(stubs[1].id)).toEqual({ file: 'mappings/all.json', pointer: '/mappings/0' })
    await Promise.all(stubs.map(({ id }) => folder.remove(id)))
    expect(disk.list('mappings')).toEqual([])
  })

  test('loses nothing that was edited by hand after it was loaded', async () => {
    const { disk, folder, stubs, urls } = await loaded({ 'mappings/all.json': { mappings: [stub('/1'), stub('/2')] } })
    disk.write('mappings/all.json', { mappings: [stub('/by-hand'), stub('/also'), stub('/1')] })
    await folder.remove(stubs[0].id)
    expect(await folder.save(stubs[1], 'two.json')).toEqual({ file: 'mappings/two.json', pointer: '' })
    expect(await urls()).toEqual(['/by-hand', '/also', '/2'])
  })

  test('is left alone while it is broken', async () => {
    const { disk, folder, stubs } = await loaded({ 'mappings/all.json': JSON_TEXT })
    disk.write('mappings/all.json', '{ half')
    await expect(folder.remove(stubs[0].id)).rejects.toThrow('Cannot change mappings/all.json until it is mended')
    expect(disk.read('mappings/all.json')).toBe('{ half')
  })

  test('tells apart two stubs that it gives the same id', async () => {
    const mappings = [stub('/1', { id: ID }), stub('/2', { id: ID })]
    const { folder, stubs, reloaded } = await loaded({ 'mappings/all.json': { mappings } })
    await folder.save(stubs[1], '')
    expect(await reloaded()).toEqual(stubs)
  })
})

describe('the disk', () => {
  test('loses only loaded files when all stubs are removed', async () => {
    const files = { 'mappings/a.json': stub('/a'), 'mappings/b.yaml': 'request: {}', 'mappings/api.yaml': 'openapi: 3' }
    const { disk, folder } = await loaded(files)
    await folder.removeAll()
    expect(disk.list('mappings')).toEqual(['api.yaml'])
  })

  test.each([
    ['ENOSPC', rename, 'the disk is full'],
    ['EROFS', open, 'the file system is read-only'],
  ])('that refuses with %s gives a clear error, and nothing changes', async (code, call, reason) => {
    const { disk, folder, stubs, urls } = await loaded({ 'mappings/a.json': { mappings: [stub('/1'), stub('/2')] } })
    vi.mocked(call).mockRejectedValueOnce(Object.assign(new Error(code), { code }))
    const error = await folder.remove(stubs[0].id).catch((error) => error)
    expect(error).toBeInstanceOf(SetupError)
    expect(error.message).toBe(`Cannot write ${disk.path('mappings/a.json')}: ${reason}`)
    expect([disk.list('mappings'), await urls()]).toEqual([['a.json'], ['/1', '/2']])
    await folder.remove(stubs[0].id)
    expect(await urls()).toEqual(['/2'])
  })

  test('never shows half a file: the old one stays whole until the new one is synced and takes its name', async () => {
    const { disk, folder, stubs } = await loaded({ 'mappings/a.json': stub('/a') })
    const before = disk.read('mappings/a.json')
    const handle = await open(disk.path('mappings/a.json'))
    const sync = vi.spyOn(Object.getPrototypeOf(handle), 'sync')
    onTestFinished(() => sync.mockRestore())
    await handle.close()
    let atRename: object
    vi.mocked(rename).mockImplementationOnce(async (from, to) => {
      atRename = { old: readFileSync(to, 'utf8'), fresh: readFileSync(from, 'utf8'), syncs: sync.mock.calls.length }
      renameSync(from, to)
    })

    await folder.save(answering(stubs[0], 'new'), '')

    expect(atRename).toEqual({ old: before, fresh: expect.stringContaining('"new"'), syncs: 1 })
  })

  test('is written through a link only within the root folder', async () => {
    const { disk, folder, stubs } = await loaded({
      'kept/a.json': stub('/a'),
      '../b.json': stub('/b'),
      'mappings/a.json': { link: '../kept/a.json' },
      'mappings/b.json': { link: '../../b.json' },
    })
    await folder.save(answering(stubs[0], 'new'), '')
    expect(lstatSync(disk.path('mappings/a.json')).isSymbolicLink()).toBe(true)
    expect(disk.read('kept/a.json')).toContain('"new"')
    await expect(folder.save(answering(stubs[1], 'new'), '')).rejects.toThrow('out of the root folder')
    await folder.removeAll()
    expect(JSON.parse(disk.read('../b.json'))).toEqual(stub('/b'))
  })
})
