import { expect, test } from 'vitest'
import { call, testCli, testUpstream } from '../../support/servers.ts'
import { addStub, button, editor, expectSoon, type Open, region, rows, toast } from './support.ts'

export function shellTests(open: Open): void {
  test('/__admin/recorder leads to a recording that makes stubs', async () => {
    const { url } = await testCli()
    const upstream = await testUpstream()
    const page = await open(`${url}/__admin/recorder`)

    await page.getByLabel('Base URL').fill(upstream.url)
    await page.getByLabel('Only paths').fill('(')
    await button(page, 'Start recording').click()
    await expectSoon(toast(page)).toContainText('/filters/urlPathPattern')

    await page.getByLabel('Only paths').fill('/kept.*')
    await button(page, 'Start recording').click()
    await expectSoon(region(page, 'Recording under way')).toContainText(upstream.url)
    for (const path of ['/kept', '/dropped']) await call(url + path)
    await button(page, 'Stop recording').click()

    await expectSoon(region(page, 'Last recording').getByRole('link')).toHaveText([/\/kept/])
    await upstream.stop()
    expect((await call(`${url}/kept`)).text).toBe('from upstream')
  })

  test('the global delay is set and taken off', async () => {
    const { url } = await testCli()
    const delayOf = async () => (await call(`${url}/__admin/settings`)).json.settings.fixedDelay
    const page = await open(`${url}/__admin/ui`)
    const field = page.getByLabel('Global delay')

    await field.fill('250')
    await field.press('Enter')
    await expectSoon(toast(page)).toContainText('250 ms')
    expect(await delayOf()).toBe(250)

    await page.reload()
    await expectSoon(field).toHaveValue('250')
    await field.fill('')
    await field.press('Enter')
    await expectSoon(toast(page)).toHaveText('The global delay is off')
    expect(await delayOf()).toBeUndefined()
  })

  test("a namespace shows its own requests and the root's stubs, and is not brought back once deleted", async () => {
    const { url } = await testCli()
    await addStub(url, { request: { url: '/shared' } })
    await call(`${url}/at-root`)
    await call(`${url}/__ns/blue/in-blue`)
    const page = await open(`${url}/__admin/ui`)
    await expectSoon(rows(page)).toHaveText([/at-root/])

    await page.getByLabel('Namespace').selectOption('blue')
    await expectSoon(page).toHaveURL(`${url}/__ns/blue/__admin/ui#/requests`)
    await rows(page).filter({ hasText: '/in-blue' }).click()
    await page.getByRole('link', { name: 'Make a stub from this' }).click()
    await button(page, 'Save').click()
    await expectSoon(rows(page)).toHaveText([/in-blue/, /from the root/])
    expect([(await call(`${url}/__ns/blue/in-blue`)).status, (await call(`${url}/in-blue`)).status]).toEqual([200, 404])

    await rows(page).last().click()
    await expectSoon(editor(page)).not.toBeEditable()

    await call(`${url}/__admin/namespaces/blue`, { method: 'DELETE' })
    await expectSoon(page.getByText('The namespace blue is gone')).toBeVisible()
    expect((await call(`${url}/__admin/namespaces`)).json.namespaces).toEqual([])
    await call(`${url}/__ns/blue/again`)
    await page.getByRole('link', { name: 'Requests' }).click()
    await expectSoon(rows(page)).toHaveText([/again/])
  })

  test.each([
    ['asked for', (url: string) => [url, { httpCredentials: { username: 'ada', password: 'secret' } }]],
    ['in the URL', (url: string) => [url.replace('//', '//ada:secret@'), {}]],
  ])('it works with a password that is %s', async (_, withPassword) => {
    const { url } = await testCli('--admin-api-basic-auth', 'ada:secret')
    const page = await open(...withPassword(`${url}/__admin/ui#/stubs/new`))

    await button(page, 'Save').click()
    await expectSoon(rows(page)).toHaveCount(1)
    await button(page, 'Send').click()
    await expectSoon(region(page, 'Test request')).toContainText('Matched this stub')
    expect((await call(`${url}/__admin/requests`, { auth: 'ada:secret' })).text).not.toMatch(/authorization/i)
  })

  test("the theme is the system's until another is chosen, which is remembered", async () => {
    const { url } = await testCli()
    const page = await open(`${url}/__admin/ui`, { colorScheme: 'dark' })
    const [light, dark] = ['rgb(245, 247, 248)', 'rgb(15, 20, 23)']
    await expectSoon(page.locator('body')).toHaveCSS('background-color', dark)

    await button(page, 'Theme: system').click()
    await page.reload()
    await expectSoon(page.locator('body')).toHaveCSS('background-color', light)
  })

  test('it says when there is no journal, and when the server has gone', async () => {
    const server = await testCli('--no-request-journal')
    const page = await open(`${server.url}/__admin/ui`)
    await expectSoon(page.getByText('The journal is off')).toBeVisible()

    await server.stop()
    await expectSoon(page.getByRole('alert')).toContainText('The server cannot be reached')
  })
}
