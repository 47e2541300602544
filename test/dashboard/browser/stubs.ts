import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, scratchFolder, testCli, writeFiles } from '../../support/servers.ts'
import { addStub, button, editor, expectSoon, type Open, region, rewrite, rows, toast } from './support.ts'

const HELLO = { request: { method: 'GET', urlPath: '/hello' }, response: { body: 'first' } }

export function stubTests(open: Open): void {
  test('an edit takes effect, and keeps the spelling of numbers and the order of keys', async () => {
    const { url } = await testCli()
    const body = '{"request":{"url":"/n"},"response":{"jsonBody":{"2":1.0,"1":9007199254740993,"word":"old"}}}'
    await call(`${url}/__admin/mappings`, { body })
    const page = await open(`${url}/__admin/ui#/stubs`)
    await rows(page).click()

    await rewrite(page, '"old"', '"new"')
    await editor(page).press('Control+s')

    await expectSoon(toast(page)).toHaveText('Saved in memory')
    expect((await call(`${url}/n`)).text).toBe('{"2":1.0,"1":9007199254740993,"word":"new"}')
    await expectSoon(rows(page)).toHaveText([/1 hit/])
    await expectSoon(button(page, 'Save')).toBeDisabled()
  })

  test('mistakes are named as they are typed, with their place, and keep the stub from being saved', async () => {
    const { url } = await testCli()
    const page = await open(`${url}/__admin/ui#/stubs`)
    await page.getByRole('link', { name: 'New stub' }).click()

    await rewrite(page, '"urlPath"', '"urlpath"')
    await page.getByRole('button', { name: /4:5 unknown field `urlpath`; did you mean `urlPath`/ }).click()
    await expectSoon(button(page, 'Save')).toBeDisabled()
    for (let step = 0; step < '"urlpath'.length; step++) await page.keyboard.press('Delete')
    await page.keyboard.type('"url')

    await expectSoon(region(page, 'Mapping')).toContainText('No problems')
    await button(page, 'Save').click()
    await expectSoon(rows(page)).toHaveCount(1)
    expect((await call(`${url}/hello`)).json).toEqual({ hello: 'world' })
  })

  test('Enter keeps the indentation, and Format can be undone', async () => {
    const { url } = await testCli()
    const page = await open(`${url}/__admin/ui#/stubs/new`)
    await editor(page).fill('{')
    await page.keyboard.type('\n"priority":1,\n"name":"a"}')
    await expectSoon(editor(page)).toHaveValue('{\n  "priority":1,\n  "name":"a"}')

    await button(page, 'Format').click()
    await expectSoon(editor(page)).toHaveValue('{\n  "priority": 1,\n  "name": "a"\n}\n')
    await page.keyboard.press('Control+z')
    await expectSoon(editor(page)).toHaveValue('{\n  "priority":1,\n  "name":"a"}')
  })

  test('a stub from a file changes in memory until it is saved to disk', async () => {
    const yaml = '# Says hello\nrequest:\n  method: GET\n  urlPath: /hello\nresponse:\n  status: 200\n  body: first\n'
    const folder = scratchFolder({ 'mappings/hello.yaml': yaml })
    const onDisk = () => readFileSync(join(folder, 'mappings/hello.yaml'), 'utf8')
    const { url } = await testCli('--root-dir', folder)
    const page = await open(`${url}/__admin/ui#/stubs`)
    await rows(page).filter({ hasText: 'hello.yaml' }).click()

    await rewrite(page, 'first', 'second')
    await button(page, 'Save').click()
    await expectSoon(toast(page)).toHaveText('Saved in memory; mappings/hello.yaml is unchanged')
    expect(onDisk()).toBe(yaml)

    await button(page, 'Save to disk').click()
    await expectSoon(toast(page)).toHaveText('Saved to mappings/hello.yaml')
    expect(onDisk()).toMatch(/# Says hello.*body: second/s)

    await button(page, 'Delete').click()
    await expectSoon(page.getByRole('dialog')).toContainText('also taken out of mappings/hello.yaml')
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click()
    await expectSoon(page.getByText('No stubs yet')).toBeVisible()
    expect(readdirSync(join(folder, 'mappings'))).toEqual([])
  })

  test('a duplicate is a stub of its own, and the test panel says which of them answers', async () => {
    const { url } = await testCli()
    const { id } = await addStub(url, HELLO)
    const page = await open(`${url}/__admin/ui#/stubs/${id}`)
    await page.getByRole('link', { name: 'Duplicate' }).click()
    await expectSoon(page.getByRole('heading', { name: 'New stub' })).toBeVisible()
    await rewrite(page, '"request"', '"name": "Twin", "request"')
    await button(page, 'Save').click()
    await expectSoon(page.getByRole('heading', { name: 'Twin' })).toBeVisible()

    await rows(page).last().click()
    await expectSoon(page.getByRole('heading', { name: 'GET /hello' })).toBeVisible()
    await button(page, 'Send').click()
    await expectSoon(region(page, 'Test request')).toContainText('Matched Twin instead')

    await page.getByLabel('Method').fill('TRACE')
    await button(page, 'Send').click()
    await page.getByRole('link', { name: 'See why' }).click()
    await expectSoon(region(page, 'Closest stubs').locator('mark')).toHaveText(['GET', 'TRACE'])
  })

  test('the editor follows a watched file, but never at the cost of unsaved text', async () => {
    const folder = scratchFolder({ 'mappings/a.json': HELLO })
    const { url } = await testCli('--root-dir', folder, '--watch')
    const page = await open(`${url}/__admin/ui#/stubs`)
    await rows(page).click()
    await expectSoon(editor(page)).toHaveValue(/first/)

    writeFiles(folder, { 'mappings/a.json': { ...HELLO, response: { body: 'second' } } })
    await rewrite(page, 'second', 'mine')
    writeFiles(folder, { 'mappings/a.json': { ...HELLO, response: { body: 'third' } } })
    await expectSoon(page.getByText('This stub has changed on the server')).toBeVisible()
    await page.reload()
    await expectSoon(editor(page)).toHaveValue(/mine/)

    await button(page, 'Revert').click()
    await expectSoon(editor(page)).toHaveValue(/third/)
  })
}
