import { readFileSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { BUILT_IN_NAMES } from '../../src/templating/helpers/built-in.ts'
import { calledNames } from '../../src/templating/syntax/names.ts'
import { parseTemplate } from '../../src/templating/syntax/parse.ts'
import { render } from './support.ts'

vi.mock('node:os', async (original) => ({ ...(await original()), hostname: () => 'build-7' }))

const page = readFileSync(new URL('../../docs/templating.md', import.meta.url), 'utf8')

function blocksOf(language: string): string[] {
  return Array.from(page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)\n\`\`\`$`, 'gms')), ([, block]) => block)
}

// An output of several lines starts on the next line, indented.
const examples = blocksOf('handlebars')
  .flatMap((block) => block.split(/\n(?! )/))
  .map((example) => example.split(/ +→(?: |\n {4})/))
  .map(([template, output]) => ({ template, output: output.replaceAll('\n    ', '\n') }))

const [head, body] = blocksOf('http')[0].split('\n\n')
const [requestLine, ...headerLines] = head.split('\n')
const setup = {
  url: requestLine.split(' ')[1],
  headers: Object.fromEntries(headerLines.map((line) => line.split(': '))),
  body,
  pathVariables: { shop: 'north' },
  parameters: { prices: { tea: 3 } },
}

describe('docs/templating.md', () => {
  test.each(examples)('$template gives what the page says', async ({ template, output }) => {
    expect(await render(template, setup)).toBe(output)
  })

  test('has an example of every built-in helper', () => {
    const shown = new Set(examples.flatMap(({ template }) => [...calledNames(parseTemplate(template))]))
    expect(BUILT_IN_NAMES.filter((name) => !shown.has(name))).toEqual([])
  })
})
