import { execFileSync } from 'node:child_process'
import { appendFileSync, existsSync, utimesSync } from 'node:fs'
import { buffer } from 'node:stream/consumers'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { InvalidInputError } from '../../src/model/errors.ts'
import { DiskBodyFiles } from '../../src/store/folder/disk-body-files.ts'
import { MemoryBodyFiles } from '../../src/store/memory-body-files.ts'
import { scratchRoot } from './scratch-root.ts'

function onDisk(files: Parameters<typeof scratchRoot>[0] = {}) {
  const disk = scratchRoot(files)
  return { disk, files: new DiskBodyFiles(disk.path('__files')) }
}

/** Puts the clock well past the times of the files, which are then trusted to show any change. */
function letFilesSettle(): void {
  vi.setSystemTime(Date.now() + 60_000)
  onTestFinished(() => void vi.useRealTimers())
}

describe.each([
  ['on disk', () => onDisk({ 'secret.txt': 'secret' }).files],
  ['in memory', () => new MemoryBodyFiles()],
])('body files %s', (_, create) => {
  test('are written, listed, read and removed', async () => {
    const files = create()
    for (const name of ['b.txt', 'a/z.json', 'C.txt']) await files.write(name, Buffer.from(name))
    expect(await files.list()).toEqual(['C.txt', 'a/z.json', 'b.txt'])
    const file = await files.open('b.txt')
    expect(file).toMatchObject({ size: 5, bytes: Buffer.from('b.txt') })
    expect(await buffer(file.stream())).toEqual(Buffer.from('b.txt'))
    for (const name of ['b.txt', 'b.txt', 'a']) await files.remove(name)
    expect(await files.list()).toEqual(['C.txt', 'a/z.json'])
    await expect(files.read('b.txt')).rejects.toThrow('There is no file "b.txt" in __files')
  })

  test('are the same object until they change, however the path is spelled', async () => {
    const files = create()
    await files.write('a/b.txt', Buffer.from('one'))
    const file = await files.open('a/b.txt')
    for (const path of ['./a//b.txt', 'a\\b.txt', '../__files/a/b.txt']) expect(await files.open(path)).toBe(file)
    ;(await files.read('a/b.txt')).fill(0)
    expect(String(file.bytes)).toBe('one')
    await files.write('a/b.txt', Buffer.from('two'))
    expect(String(await files.read('a/b.txt'))).toBe('two')
  })

  test.each(['../secret.txt', 'a/../../secret.txt', '..\\secret.txt', '/secret.txt', 'C:\\a', 'a\0b', '', '.', 'a/'])(
    'have none at %j',
    async (path) => {
      const files = create()
      expect(await files.open(path)).toBeUndefined()
      await expect(files.write(path, Buffer.from('x'))).rejects.toThrow(InvalidInputError)
    },
  )
})

describe('body files on disk', () => {
  test('need no folder, and make none to read', async () => {
    const { disk, files } = onDisk()
    expect([await files.open('a'), await files.list(), await files.remove('a')]).toEqual([undefined, [], undefined])
    expect(existsSync(disk.root)).toBe(false)
  })

  test('show every edit at once, even of the same size within the same instant', async () => {
    const { disk, files } = onDisk()
    for (let count = 100; count < 300; count++) {
      disk.write('__files/a.txt', `${count}`)
      expect(String(await files.read('a.txt'))).toBe(`${count}`)
    }
  })

  test('show a change to a file that was cached long ago', async () => {
    const { disk, files } = onDisk({ '__files/a.txt': 'one' })
    utimesSync(disk.path('__files/a.txt'), 0, 0)
    letFilesSettle()
    await files.open('a.txt')
    disk.write('__files/a.txt', 'two')
    expect(String(await files.read('a.txt'))).toBe('two')
    disk.remove('__files/a.txt')
    expect(await files.open('a.txt')).toBeUndefined()
  })

  test('are streamed when large, to the length that was announced', async () => {
    const content = Buffer.alloc(3 * 2 ** 20, 'abc')
    const { disk, files } = onDisk({ '__files/big': content })
    const file = await files.open('big')
    expect(file).toMatchObject({ size: content.length, bytes: undefined })
    expect((await files.read('big')).equals(content)).toBe(true)
    appendFileSync(disk.path('__files/big'), 'more')
    expect((await buffer(file.stream())).equals(content)).toBe(true)
  })

  test('are dropped from the cache when it is full', async () => {
    const names = Array.from({ length: 40 }, (_, index) => `${index}`)
    const links = Object.fromEntries(names.map((name) => [`__files/${name}`, { link: 'real' }]))
    const { files } = onDisk({ '__files/real': Buffer.alloc(2 * 2 ** 20), ...links })
    letFilesSettle()
    const opened = await Promise.all(names.map((name) => files.open(name)))
    expect([(await files.open('39')) === opened[39], (await files.open('0')) === opened[0]]).toEqual([true, false])
  })

  test('follow the links of a ConfigMap, also when it is updated', async () => {
    const { disk, files } = onDisk({
      '__files/..1/a.txt': 'one',
      '__files/..2/a.txt': 'two',
      '__files/..data': { link: '..1' },
      '__files/a.txt': { link: '..data/a.txt' },
    })
    letFilesSettle()
    expect([await files.list(), String(await files.read('a.txt'))]).toEqual([['a.txt'], 'one'])
    execFileSync('ln', ['-sfn', '..2', disk.path('__files/..data')])
    expect(String(await files.read('a.txt'))).toBe('two')
  })

  test('follow no link out of the root folder', async () => {
    const { disk, files } = onDisk({
      '../outside/secret.txt': 'secret',
      '__files/file': { link: '../../outside/secret.txt' },
      '__files/folder': { link: '../../outside' },
    })
    for (const path of ['file', 'folder/secret.txt', 'folder/new/file.txt']) {
      expect(await files.open(path)).toBeUndefined()
      await expect(files.write(path, Buffer.from('x'))).rejects.toThrow(InvalidInputError)
      await files.remove(path)
    }
    expect(await files.list()).toEqual([])
    expect([disk.list('../outside'), disk.read('../outside/secret.txt')]).toEqual([['secret.txt'], 'secret'])
  })

  test('may all lie elsewhere, if `__files` itself is a link', async () => {
    const { files } = onDisk({ '../bodies/a.txt': 'a', __files: { link: '../bodies' } })
    await files.write('b.txt', await files.read('a.txt'))
    expect(await files.list()).toEqual(['a.txt', 'b.txt'])
  })

  test.each(['folder', 'folder/a.txt/b', 'x'.repeat(300)])('cannot be where no file can (%#)', async (path) => {
    const { disk, files } = onDisk({ '__files/folder/a.txt': 'a' })
    expect(await files.open(path)).toBeUndefined()
    await expect(files.write(path, Buffer.from('x'))).rejects.toThrow(InvalidInputError)
    expect(disk.list('__files')).toEqual(['folder'])
  })
})
