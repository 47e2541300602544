import { Agent, request } from 'node:http'
import type { Page } from '@playwright/test'
import { expect, test } from 'vitest'
import { clientFor, invoke, SOURCES } from '../../grpc/support.ts'
import { call, scratchFolder, testCli } from '../../support/servers.ts'
import { addStub, button, editor, expectSoon, type Open, region, rewrite, rows, toast } from './support.ts'

const JSON_TYPE = { 'Content-Type': 'application/json' }

/** Makes a stub from the open request, changes a piece of its text, and saves it. */
async function makeStub(page: Page, before: string, after: string): Promise<void> {
  await page.getByRole('link', { name: 'Make a stub from this' }).click()
  await rewrite(page, before, after)
  await button(page, 'Save').click()
  await expectSoon(toast(page)).toHaveText('Saved in memory')
}

export function requestTests(open: Open): void {
  test('a miss appears live, its diff says why, and a stub made from it matches', async () => {
    const { url } = await testCli()
    await addStub(url, {
      name: 'Pay in euros',
      request: { method: 'POST', urlPath: '/pay', bodyPatterns: [{ equalToJson: { sum: 5, currency: 'EUR' } }] },
    })
    const page = await open(`${url}/__admin/ui`)
    await expectSoon(page.getByText('Waiting for requests')).toBeVisible()

    const pay = () => call(`${url}/pay?try=1`, { headers: JSON_TYPE, json: { sum: 5, currency: 'USD' } })
    expect((await pay()).status).toBe(404)
    await rows(page).filter({ hasText: 'No stub matched' }).click()

    const diff = region(page, 'Closest stubs')
    await expectSoon(diff.getByRole('link')).toHaveText('Pay in euros')
    await expectSoon(diff.getByRole('rowheader', { name: /^Differs/ })).toHaveText(['Body'])
    await expectSoon(diff.getByRole('row', { name: '$.currency' }).locator('mark')).toHaveText(['EUR', 'USD'])

    await makeStub(page, '"jsonBody": {}', '"jsonBody": { "paid": true }')
    expect((await pay()).json).toEqual({ paid: true })

    await expectSoon(page.getByLabel('Path and query')).toHaveValue('/pay?try=1')
    await button(page, 'Send').click()
    await expectSoon(region(page, 'Test request')).toContainText('Matched this stub')

    await page.goBack()
    await expectSoon(diff).toContainText('It would now match')
  })

  test('a stub made from a gRPC call answers that message alone', async () => {
    const { url, port } = await testCli('--root-dir', scratchFolder(SOURCES['.proto files']))
    const client = clientFor(port)
    const add = (sku: string) => invoke(client, 'Add', { sku })
    expect((await add('A1')).status).toBe('UNIMPLEMENTED')
    const page = await open(`${url}/__admin/ui`)
    await rows(page).filter({ hasText: 'gRPC' }).click()

    await makeStub(page, '"jsonBody": {}', '"jsonBody": { "sku": "stubbed" }')

    expect(await add('A1')).toMatchObject({ status: 'OK', messages: [{ sku: 'stubbed' }] })
    expect((await add('B2')).status).toBe('UNIMPLEMENTED')
    await button(page, 'Send').click()
    await expectSoon(region(page, 'Test request')).toContainText('Matched this stub')
  })

  test('a stub made from a GraphQL request answers that query, however it is written', async () => {
    const { url } = await testCli()
    const ask = (query: string) => call(`${url}/graphql`, { headers: JSON_TYPE, json: { query } })
    expect((await ask('query Books { books { id title } }')).status).toBe(404)
    const page = await open(`${url}/__admin/ui`)
    await rows(page).filter({ hasText: 'GraphQL' }).filter({ hasText: 'Books' }).click()

    await makeStub(page, '"data": {}', '"data": { "books": [] }')

    expect((await ask('query Books {\n  books {\n    title\n    id\n  }\n}')).json).toEqual({ data: { books: [] } })
    expect((await ask('query Books { books { id } }')).status).toBe(404)
    await button(page, 'Send').click()
    await expectSoon(region(page, 'Test request')).toContainText('Matched this stub')
  })

  test('a stub with an empty name goes by its method and URL', async () => {
    const { url } = await testCli()
    await addStub(url, { name: '', request: { method: 'GET', url: '/' } })
    await call(url)
    const page = await open(`${url}/__admin/ui`)

    await expectSoon(rows(page).locator('.row-note')).toHaveText('GET /')
    await rows(page).click()
    await expectSoon(region(page, 'Details').getByRole('link', { name: 'GET /', exact: true })).toBeVisible()
  })

  test('markup in a request, a reply, a stub and a scenario stays text', async () => {
    const { url, port } = await testCli()
    const markup = (place: string) => `<i>${place}</i><img/src=x/onerror="window.ran=1"><script>window.ran=1</script>`
    const scenario = { scenarioName: markup('scenario'), newScenarioState: markup('state') }
    const response = { headers: { 'Content-Type': 'text/html' }, body: markup('reply') }
    await addStub(url, { name: markup('name'), request: { method: 'PUT' }, response, ...scenario })
    for (const method of ['PUT', 'POST']) {
      const sent = { method, port, path: `/${markup('url')}`, headers: { 'X-Note': markup('header') } }
      await call(url, { ...sent, body: markup('body') })
    }
    const page = await open(`${url}/__admin/ui`)
    const showsAsText = async (...places: string[]) => {
      for (const place of places) await expectSoon(page.locator('main')).toContainText(markup(place))
      expect(await page.locator('main').locator('i:not(.muted), img, script').count()).toBe(0)
    }

    await rows(page).last().click()
    await showsAsText('url', 'header', 'body', 'reply', 'name')
    await rows(page).first().click()
    await expectSoon(region(page, 'Closest stubs')).toContainText(markup('name'))
    await showsAsText('url', 'header', 'body')
    await page.getByRole('link', { name: 'Make a stub from this' }).click()
    await expectSoon(editor(page)).toHaveValue(/<i>body<\/i>/)
    await showsAsText('name')
    await page.getByRole('link', { name: 'Scenarios' }).click()
    await showsAsText('scenario', 'state')
    expect(await page.evaluate('window.ran')).toBeUndefined()
  })

  test('a request shows its query, headers, formatted body, reply, delay and stub', async () => {
    const { url } = await testCli()
    await addStub(url, { name: 'Slow', response: { status: 201, body: '<a><b>1</b></a>', fixedDelayMilliseconds: 7 } })
    await call(`${url}/x?city=K%C3%B6ln`, { headers: { 'X-Trace': 'abc' }, body: '{"2":1.0,"1":9007199254740993}' })
    const page = await open(`${url}/__admin/ui`)
    await rows(page).click()

    const sent = region(page, 'Request')
    await expectSoon(sent).toContainText('cityKöln')
    await expectSoon(sent).toContainText('X-Traceabc')
    expect(await sent.locator('pre').textContent()).toBe('{\n  "2": 1.0,\n  "1": 9007199254740993\n}')
    expect(await region(page, 'Response').locator('pre').textContent()).toBe('<a>\n  <b>1</b>\n</a>')
    await sent.getByRole('button', { name: 'Raw' }).click()
    await expectSoon(sent.locator('pre')).toHaveText('{"2":1.0,"1":9007199254740993}')
    await expectSoon(region(page, 'Details')).toContainText('(7 ms of delay)')
    await page.getByRole('link', { name: 'Slow' }).click()
    await expectSoon(editor(page)).toHaveValue(/"name": "Slow"/)
  })

  test('the keyboard searches and chooses, and the search, filter and choice survive a reload', async () => {
    const { url } = await testCli()
    await addStub(url, { request: { urlPath: '/tea/green' } })
    for (const path of ['/tea/green', '/tea/black', '/tea/white', '/coffee']) await call(url + path)
    const page = await open(`${url}/__admin/ui`)
    await page.getByRole('button', { name: 'Unmatched' }).click()
    await expectSoon(rows(page)).toHaveCount(3)

    await expectSoon(async () => {
      await page.keyboard.press('/')
      await expectSoon(page.getByRole('searchbox')).toBeFocused({ timeout: 500 })
    }).toPass()
    await page.keyboard.type('TEA/')
    await expectSoon(rows(page)).toHaveText([/white/, /black/])
    await page.keyboard.press('ArrowDown')
    await page.keyboard.press('End')
    await expectSoon(page.getByRole('heading', { name: '/tea/black' })).toBeVisible()
    await page.reload()

    await expectSoon(rows(page)).toHaveText([/white/, /black/])
    await expectSoon(page.getByRole('heading', { name: '/tea/black' })).toBeVisible()
  })

  test('requests that are removed or cleared leave the list', async () => {
    const { url } = await testCli()
    for (const path of ['/a', '/b', '/c']) await call(url + path)
    const page = await open(`${url}/__admin/ui`)
    await expectSoon(rows(page)).toHaveCount(3)

    await call(`${url}/__admin/requests/remove`, { json: { url: '/b' } })
    await expectSoon(rows(page)).toHaveText([/\/c/, /\/a/])

    await button(page, 'Clear').click()
    await page.getByRole('dialog').getByRole('button', { name: 'Clear' }).click()
    await expectSoon(page.getByText('Waiting for requests')).toBeVisible()
    expect((await call(`${url}/__admin/requests`)).json.requests).toEqual([])
  })

  test('"Copy as curl" fills the clipboard, or shows the command where there is none', async () => {
    const { url } = await testCli()
    await call(`${url}/a`, { method: 'DELETE' })
    const page = await open(`${url}/__admin/ui`, { permissions: ['clipboard-read', 'clipboard-write'] })
    await rows(page).click()

    await button(page, 'Copy as curl').click()
    await expectSoon(toast(page)).toHaveText('Copied the curl command')
    expect(await page.evaluate('navigator.clipboard.readText()')).toContain(`curl -X DELETE ${url}/a`)

    await page.evaluate('delete Navigator.prototype.clipboard')
    await button(page, 'Copy as curl').click()
    await expectSoon(page.getByLabel('curl command')).toHaveValue(/^curl -X DELETE/)
  })

  test('of 10,000 stubs and requests only those in view are drawn, and new ones do not move them', async () => {
    const { url } = await testCli()
    const paths = Array.from({ length: 10_000 }, (_, at) => `/item/${at}/x`)
    await call(`${url}/__admin/mappings/import`, {
      json: { mappings: paths.map((urlPath) => ({ request: { urlPath } })) },
    })
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    const get = (path: string) =>
      new Promise((done) => request(url + path, { agent }, (reply) => reply.resume().on('end', done)).end())
    for (const path of paths) await get(path)
    agent.destroy()

    const page = await open(`${url}/__admin/ui`)
    await expectSoon(page.getByRole('link', { name: 'Requests' })).toContainText('10,000')
    await page.getByRole('listbox').press('End')
    const oldest = rows(page).filter({ hasText: '/item/0/x' })
    await expectSoon(oldest).toBeInViewport()
    expect(await rows(page).count()).toBeLessThan(50)

    const place = await oldest.boundingBox()
    for (const path of paths.slice(1, 4)) await call(url + path)
    await expectSoon(page.getByRole('link', { name: 'Requests' })).toContainText('10,003')
    await expectSoon.poll(() => oldest.boundingBox()).toEqual(place)

    await page.getByRole('link', { name: 'Stubs' }).click()
    await expectSoon(rows(page).first()).toHaveAttribute('aria-setsize', '10000')
    expect(await rows(page).count()).toBeLessThan(50)
    await page.getByRole('searchbox').fill('/item/2/')
    await expectSoon(rows(page)).toHaveText([/2 hits/])
  })
}
