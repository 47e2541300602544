import { expect, test } from 'vitest'
import { call, testCli } from '../../support/servers.ts'
import { addStub, button, editor, expectSoon, type Open, rows } from './support.ts'

const step = (scenarioName: string, requiredScenarioState?: string, newScenarioState?: string) => ({
  ...{ scenarioName, requiredScenarioState, newScenarioState },
  request: { method: 'GET', url: '/order' },
  response: { body: requiredScenarioState },
})

export function scenarioTests(open: Open): void {
  test('the current state is lit, follows the requests, and is set by a click or a key', async () => {
    const { url } = await testCli()
    const name = 'a/b ?+%'
    for (const ends of [['Started', 'Paid'], ['Paid', 'Sent'], ['Sent']]) await addStub(url, step(name, ...ends))
    await addStub(url, { scenarioName: 'a first', request: { url: '/other' } })
    const page = await open(`${url}/__admin/ui#/scenarios`)
    await rows(page).filter({ hasText: name }).click()
    await page.reload()
    const isLit = (state: string) => expectSoon(button(page, state)).toHaveAttribute('aria-pressed', 'true')

    await isLit('Started')
    await call(`${url}/order`)
    await isLit('Paid')

    await button(page, 'Sent').click()
    await isLit('Sent')
    expect((await call(`${url}/order`)).text).toBe('Sent')

    await button(page, 'Paid').press('Enter')
    await isLit('Paid')
    await button(page, 'Reset').click()
    await isLit('Started')
    await expectSoon(page.getByRole('button', { pressed: true })).toHaveCount(1)

    await page.locator('svg a').first().click()
    await expectSoon(editor(page)).toHaveValue(/"newScenarioState": "Paid"/)
  })

  test('a scenario that is too large to draw can still be set', async () => {
    const { url } = await testCli()
    const mappings = Array.from({ length: 300 }, (_, at) => step('long', at ? `s${at}` : 'Started', `s${at + 1}`))
    await call(`${url}/__admin/mappings/import`, { json: { mappings } })
    const page = await open(`${url}/__admin/ui#/scenarios/long`)

    await page.getByLabel('too large to draw').selectOption('s250')
    await expectSoon(page.getByText('Now in')).toHaveText('Now in s250')
    await button(page, 'Reset all').click()
    await expectSoon(page.getByText('Now in')).toHaveText('Now in Started')
  })
}
