import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, scratchFolder, testCli, testServer, writeFiles } from '../support/servers.ts'

const ID = '0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3c'
const stub = (name, more = {}) => ({ request: { url: `/${name}` }, response: { body: name }, ...more })
const bodiesIn = (rootDir) =>
  JSON.parse(readFileSync(join(rootDir, 'mappings/all.json'), 'utf8')).mappings.map(({ response }) => response.body)

test('saving, editing and deleting a stub of a file of several keeps the others', async () => {
  const rootDir = scratchFolder({ 'mappings/all.json': { mappings: [stub('a'), stub('b', { id: ID }), stub('c')] } })
  const api = await testServer({ rootDir })

  await api.admin.saveStubs()
  expect(bodiesIn(rootDir)).toEqual(['a', 'b', 'c'])
  await api.admin.editStub(ID, stub('edited', { persistent: true }))
  expect(bodiesIn(rootDir)).toEqual(['a', 'edited', 'c'])
  await api.admin.removeStub(ID)
  expect(bodiesIn(rootDir)).toEqual(['a', 'c'])
  expect(readdirSync(join(rootDir, 'mappings'))).toEqual(['all.json'])
})

test('a reset that meets a broken file names it and changes nothing', async () => {
  const rootDir = scratchFolder({ 'mappings/a.json': stub('a') })
  const api = await testServer({ rootDir })
  await api.stubFor(stub('added'))
  writeFiles(rootDir, { 'mappings/b.json': '{ "request": ' })

  const reply = await call(`${api.url}/__admin/reset`, { method: 'POST' })

  expect(reply.status).toBe(500)
  expect(reply.json.errors[0].title).toContain('mappings/b.json:1:')
  expect((await call(`${api.url}/added`)).text).toBe('added')
})

test('a stub that the disk does not take is refused and not served', async () => {
  const rootDir = scratchFolder()
  const api = await testServer({ rootDir })
  // A file where the folder should be stops even root from writing.
  writeFileSync(join(rootDir, 'mappings'), '')

  const reply = await call(`${api.url}/__admin/mappings`, { json: stub('a', { persistent: true }) })

  expect(reply.status).toBe(500)
  expect(reply.json.errors[0].title).toContain('mappings')
  expect((await call(`${api.url}/a`)).status).toBe(404)
  rmSync(join(rootDir, 'mappings'))
  expect((await call(`${api.url}/__admin/mappings`, { json: stub('a', { persistent: true }) })).status).toBe(201)
})

test.for([undefined, '../../{{name}}', '/{{request.url}}/{{name}}.json'])(
  "neither a stub's name nor the file name template %s leads out of mappings/",
  async (filenameTemplate) => {
    const outer = scratchFolder({ 'root/__files/keep.txt': '' })
    const api = await testServer({ rootDir: join(outer, 'root'), filenameTemplate })

    await api.stubFor(stub('../a', { name: '../../escape', persistent: true }))

    const written = readdirSync(outer, { recursive: true }).filter((path) => path.endsWith('.json'))
    expect(written).toEqual([expect.stringMatching(/^root[/\\]mappings[/\\][^/\\]+$/)])
  },
)

test('after kill -9 during persistent writes, every acknowledged stub is there', async () => {
  const rootDir = scratchFolder()
  const server = await testCli('--root-dir', rootDir)
  const acknowledged = []
  const writer = async (who) => {
    for (let n = 0; ; n++) {
      const json = stub(`${who}-${n}`, { persistent: true, metadata: { padding: 'x'.repeat(50_000) } })
      acknowledged.push((await call(`${server.url}/__admin/mappings`, { json })).json.id)
      if (acknowledged.length === 40) server.child.kill('SIGKILL')
    }
  }
  await Promise.allSettled(['a', 'b', 'c', 'd'].map(writer))
  await server.exited

  const { mappings } = await (await testServer({ rootDir })).admin.listStubs()
  expect(acknowledged.length).toBeGreaterThanOrEqual(40)
  expect(mappings.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged))
})
