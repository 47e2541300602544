import { describe } from 'vitest'
import { describeWith } from '../support/tools.ts'
import { requestTests } from './browser/requests.ts'
import { scenarioTests } from './browser/scenarios.ts'
import { shellTests } from './browser/shell.ts'
import { stubTests } from './browser/stubs.ts'
import { sharedBrowser } from './browser/support.ts'

// One file, so that all of these share one browser.
describeWith(['chromium'], 'the dashboard in Chromium', () => {
  const open = sharedBrowser()
  describe('requests', { timeout: 120_000 }, () => requestTests(open))
  describe('stubs', { timeout: 120_000 }, () => stubTests(open))
  describe('scenarios', { timeout: 120_000 }, () => scenarioTests(open))
  describe('the rest', { timeout: 120_000 }, () => shellTests(open))
})
