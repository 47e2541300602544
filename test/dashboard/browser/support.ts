import { type Browser, chromium, type Page, expect as playwrightExpect } from '@playwright/test'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { call } from '../../support/servers.ts'
import { findProgram } from '../../support/tools.ts'

const PATIENCE = 30_000
const QUIET = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'].map((name) => `--disable-${name}`)

/** Playwright's `expect`, which waits for the page. */
export const expectSoon = playwrightExpect.configure({ timeout: PATIENCE })

/** Opens a URL in a fresh profile. The test fails if the page throws, breaks its policy or calls another origin. */
export type Open = (url: string, options?: object) => Promise<Page>

export function sharedBrowser(): Open {
  let browser: Browser
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram('chromium'), args: [...QUIET, '--no-first-run'] })
  })
  afterAll(() => browser?.close())

  return async (url, options = {}) => {
    const context = await browser.newContext({ viewport: { width: 1360, height: 800 }, ...options })
    context.setDefaultTimeout(PATIENCE)
    const page = await context.newPage()
    const faults: string[] = []
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('console', (message) => /Security Policy|Trusted/.test(message.text()) && faults.push(message.text()))
    page.on('request', (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()))
    onTestFinished(async () => {
      await context.close()
      expect(faults).toEqual([])
    })
    await page.goto(url)
    return page
  }
}

export async function addStub(url: string, json: object) {
  const added = await call(`${url}/__admin/mappings`, { json })
  expect(added.status).toBe(201)
  return added.json
}

export const rows = (page: Page) => page.getByRole('listbox').getByRole('option')
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })
export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true })
export const editor = (page: Page) => page.getByLabel('Mapping as JSON')
export const toast = (page: Page) => page.getByRole('status')

/** Changes a piece of the editor's text, once that piece is there. */
export async function rewrite(page: Page, before: string, after: string): Promise<void> {
  await expectSoon.poll(() => editor(page).inputValue()).toContain(before)
  await editor(page).fill((await editor(page).inputValue()).replace(before, () => after))
}
