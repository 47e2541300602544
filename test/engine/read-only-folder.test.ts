import { unlink } from 'node:fs/promises'
import { expect, test, vi } from 'vitest'
import { call, scratchFolder, testServer } from '../support/servers.ts'

// A read-only disk cannot be had in a test that may run as root.
vi.mock('node:fs/promises', { spy: true })

async function deleteAllStubs(persistent: boolean) {
  vi.mocked(unlink).mockRejectedValue(Object.assign(new Error('EROFS'), { code: 'EROFS' }))
  const rootDir = scratchFolder({ 'mappings/a.json': { request: { url: '/file' }, persistent } })
  const api = await testServer({ rootDir })
  await api.stubFor({ request: { url: '/added' } })
  const reply = await call(`${api.url}/__admin/mappings`, { method: 'DELETE' })
  const urls = async () => (await api.admin.listStubs()).mappings.map(({ request }) => request.url)
  return { api, reply, urls }
}

test('deleting all stubs works without the files, says so, and a reset brings their stubs back', async () => {
  const { api, reply, urls } = await deleteAllStubs(false)

  expect([reply.status, await urls()]).toEqual([200, []])
  expect(api.logged).toEqual([expect.stringContaining('a.json: the file system is read-only')])
  await api.admin.reset()
  expect(await urls()).toEqual(['/file'])
})

test('a persistent stub stays with its file, and the call says why', async () => {
  const { reply, urls } = await deleteAllStubs(true)

  expect([reply.status, await urls()]).toEqual([500, ['/file']])
  expect(reply.json.errors[0].title).toContain('a.json: the file system is read-only')
})
