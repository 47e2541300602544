import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { call, scratchFolder, testServer, writeFiles } from '../support/servers.ts'

const stub = (body, url = '/a', more = {}) => ({ request: { url }, response: { body }, ...more })
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 })

async function watching(files) {
  const rootDir = scratchFolder(files)
  const api = await testServer({ rootDir, watch: true, disableRequestLogging: true })
  const answer = async (url = '/a') => {
    const { status, text } = await call(api.url + url)
    return status === 200 ? text : status
  }
  return {
    api,
    answer,
    path: (name) => join(rootDir, name),
    write: (more) => writeFiles(rootDir, more),
    comesToAnswer: (expected, url) => eventually(async () => expect(await answer(url)).toBe(expected)),
  }
}

test('a file that is added, changed and deleted takes effect, in a folder that was not there before', async () => {
  const { write, path, comesToAnswer } = await watching({})

  write({ 'mappings/deep/a.json': stub('one') })
  await comesToAnswer('one')
  write({ 'mappings/deep/a.json': stub('two') })
  await comesToAnswer('two')
  write({ 'mappings/b.yaml': 'request: { url: /b }\nresponse: { body: yaml }' })
  await comesToAnswer('yaml', '/b')
  rmSync(path('mappings/deep'), { recursive: true })
  await comesToAnswer(404)
})

test('saves by rename are seen, time after time', async () => {
  const { write, path, comesToAnswer } = await watching({ 'mappings/a.json': stub('0') })
  for (const body of ['1', '2', '3']) {
    write({ 'mappings/.a.json.swp': stub(body) })
    renameSync(path('mappings/.a.json.swp'), path('mappings/a.json'))
    await comesToAnswer(body)
  }
})

test('a broken file is reported with its line, and its last good version serves until it is mended', async () => {
  const { api, write, answer, comesToAnswer } = await watching({ 'mappings/a.json': stub('good') })

  for (const [content, report] of [
    ['{\n  "request": {', /mappings\/a\.json:2:/],
    [{ request: { urlPattern: '(' } }, /mappings\/a\.json:3:\d+ at \/request\/urlPattern/],
  ]) {
    write({ 'mappings/a.json': content })
    await eventually(() => expect(api.logged.join('\n')).toMatch(report))
    expect(await answer()).toBe('good')
  }
  write({ 'mappings/a.json': stub('mended') })
  await comesToAnswer('mended')
})

test('stubs from the API, scenario states and the journal stay', async () => {
  const steps = (last) => ({
    mappings: [
      stub('first', '/a', { scenarioName: 's', requiredScenarioState: 'Started', newScenarioState: 'later' }),
      stub(last, '/a', { scenarioName: 's', requiredScenarioState: 'later' }),
    ],
  })
  const { api, write, answer } = await watching({ 'mappings/a.json': steps('second') })
  await api.stubFor(stub('added', '/added'))
  await answer()

  write({ 'mappings/a.json': steps('edited') })
  await eventually(() => expect(api.logged).toContain('Reloaded mappings/a.json'))

  expect([await answer(), await answer('/added')]).toEqual(['edited', 'added'])
  await api.verify(3, {})
})

test('saving a file does not change which stub wins', async () => {
  const { api, write } = await watching({ 'mappings/a.json': stub('a'), 'mappings/c.json': stub('c') })
  await api.stubFor(stub('api'))

  write({
    'mappings/a.json': { mappings: [stub('a1'), stub('a2')] },
    'mappings/b.json': stub('b'),
    'mappings/d.json': stub('d'),
  })

  await eventually(async () => {
    const { mappings } = await api.admin.listStubs()
    expect(mappings.map(({ response }) => response.body)).toEqual(['api', 'd', 'c', 'b', 'a2', 'a1'])
  })
})

test('a file that the server saves itself is not loaded a second time', async () => {
  const { api, write, comesToAnswer } = await watching({})
  await api.stubFor(stub('saved', '/saved', { persistent: true }))
  write({ 'mappings/z.json': stub('z') })
  await comesToAnswer('z')

  expect((await api.admin.listStubs()).meta.total).toBe(2)
  expect(api.logged).toEqual(['Reloaded mappings/z.json'])
})

test('a ConfigMap update, which swaps one link, takes effect', async () => {
  const rootDir = scratchFolder({ 'mappings/..v1/a.json': stub('v1') })
  const path = (name) => join(rootDir, 'mappings', name)
  symlinkSync('..v1', path('..data'))
  symlinkSync('..data/a.json', path('a.json'))
  const api = await testServer({ rootDir, watch: true })

  mkdirSync(path('..v2'))
  writeFiles(rootDir, { 'mappings/..v2/a.json': stub('v2') })
  symlinkSync('..v2', path('..data_tmp'))
  renameSync(path('..data_tmp'), path('..data'))
  rmSync(path('..v1'), { recursive: true })

  await eventually(async () => expect((await call(`${api.url}/a`)).text).toBe('v2'))
  expect((await api.admin.listStubs()).meta.total).toBe(1)
})

test('a root folder that cannot be made is refused in plain words', async () => {
  const rootDir = join(scratchFolder({ file: 'text' }), 'file', 'root')

  await expect(testServer({ rootDir, watch: true })).rejects.toThrow(
    `Cannot write ${rootDir}: a file stands where a folder should be`,
  )
})
