import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Templating } from '../../src/templating/templating.ts'
import { render, servicesOf } from './support.ts'

describe('request data', () => {
  test('is never read as a template', async () => {
    const body = '{{request.url}}{{#if}}'
    const source = "{{request.body}}|{{#assign 'v'}}{{request.body}}{{/assign}}{{v}}|{{lookup (array 1) request.body}}"
    expect(await render(source, { body })).toBe(`${body}|${body}|[1]`)
  })

  test.each([
    'constructor',
    '__proto__',
    'prototype',
    'hasOwnProperty',
    'toPlain',
    'pathVariables',
    'json',
    'getConstructor',
  ])('cannot reach `%s`', async (name) => {
    const values = ['this', 'request', 'request.query', 'request.query.a', 'request.path', 'request.url', '(now)']
    const more = ['(array 1)', "(jsonPath '{\"a\":[]}' '$')", "(parseJson '{}')", '1.0']
    const source = [...values, ...more].map((value) => `{{#with ${value}}}{{${name}}}{{/with}}`).join('')
    expect(await render(`<${source}>`, { url: '/p?a=1' })).toBe('<>')
  })

  test('may use those names as ordinary keys', async () => {
    const setup = { url: '/?__proto__=q', body: '{"__proto__":{"a":1},"constructor":2}' }
    const source = "{{parseJson request.body 'b'}}{{b.__proto__.a}}{{b.constructor}}{{request.query.__proto__}}"
    expect(await render(`${source}{{jsonMerge '{}' request.body}}`, setup)).toBe(`12q${setup.body}`)
    expect({}).not.toHaveProperty('a')
  })

  test('cannot look outside a map through a key', async () => {
    const setup = { body: 'parameters.secret', parameters: { prices: {}, secret: 's' } }
    expect(await render('{{lookup parameters.prices request.body}}', setup)).toBe('{}')
  })

  test('cannot stall a regex that backtracks', async () => {
    const setup = { body: `${'a'.repeat(50)}b` }
    expect(await render("{{matches request.body '(a+)+$'}}", setup)).toBe('false')
  })
})

describe('limits', () => {
  const twice = (step: string): string => `{{val 'x' assign='v'}}{{#each (range 1 64)}}${step}{{/each}}{{v}}`
  const STEPS = 'more than the limit of 2000000 steps'

  test.each([
    ['a long range', '{{range 1 2000000000}}', 'more than the limit of 100000'],
    ['a long random value', '{{randomValue length=2000000000}}', 'the limit of 1000000'],
    ['nested ranges that print nothing', '{{#each (range 1 99999)}}{{#each (range 1 99999)}}{{/each}}{{/each}}', STEPS],
    ['nested loops over one list', "{{val (range 1 9999) assign='l'}}{{#each l}}{{#each l}}{{/each}}{{/each}}", STEPS],
    ['a list that doubles', twice("{{val (array v v) assign='v'}}"), STEPS],
    ['a text that doubles', twice("{{#assign 'v'}}{{v}}{{v}}{{/assign}}"), /the limit of/],
    [
      'a text that squares',
      twice("{{val (replace (ljust v size=2 pad='x') 'x' (ljust v size=2 pad='x')) assign='v'}}"),
      /the limit of/,
    ],
    ['wide padding', "{{ljust 'a' size=2000000000}}", 'over the limit of 67108864 bytes'],
    ['a long separator', "{{arrayJoin (ljust 'a' size=99999) (range 1 99999)}}", 'over the limit of 67108864 bytes'],
    ['a partial that uses itself', '{{#*inline "p"}}{{> p}}{{/inline}}{{> p}}', 'deeper than the limit of 100 levels'],
    [
      'reading a long text again and again',
      '{{#each (range 1 99999)}}{{#if (upper request.body)}}{{/if}}{{/each}}',
      STEPS,
    ],
    [
      'printing a long list again and again',
      "{{val (range 1 99999) assign='l'}}{{#each l}}{{#if (trim l)}}{{/if}}{{/each}}",
      STEPS,
    ],
  ])('stop %s', async (_, source, message) => {
    await expect(render(source, { body: 'a'.repeat(100_000) })).rejects.toThrow(message)
  })

  /** A template whose helper takes 10 ms a call, in which the processor works for the given share of the time. */
  async function slowRender(share: number): Promise<{ run(): unknown; clock(): number }> {
    let clock = 0
    const usage = vi.spyOn(process, 'cpuUsage').mockImplementation(() => ({ user: clock * share * 1000, system: 0 }))
    onTestFinished(() => usage.mockRestore())
    const slow = (): undefined => {
      clock += 10
    }
    const helpers = new Map([['slow', slow]])
    const template = await new Templating({ helpers }).compile('{{#each (range 1 500)}}{{slow}}{{/each}}done')
    return { run: () => template.render({}, { ...servicesOf(), now: () => clock }), clock: () => clock }
  }

  test('stop a render that is slow for its steps', async () => {
    const { run, clock } = await slowRender(1)
    expect(run).toThrow('the limit of 700 ms of processor time')
    expect(clock()).toBeLessThan(1000)
  })

  test('do not stop a render that only waited for a busy machine', async () => {
    expect((await slowRender(0.1)).run()).toBe('done')
  })

  test('count the output in bytes', async () => {
    const setup = { maxOutputBytes: 6 }
    expect(await render("{{val 'ééé'}}", setup)).toBe('ééé')
    await expect(render("{{val 'éééé'}}", setup)).rejects.toThrow(
      'over the limit of 6 bytes; raise it with --max-template-output',
    )
  })

  test('leave room for a large response', async () => {
    const body = JSON.stringify({ id: 7, rows: Array.from({ length: 20_000 }, (_, n) => ({ n })) })
    const row = '{"n":{{n}},"of":{{jsonPath request.body \'$.id\'}},"id":"{{randomValue type=\'UUID\'}}"}'
    const output = await render(`[{{#arrayJoin ',' (jsonPath request.body '$.rows')}}${row}{{/arrayJoin}}]`, { body })
    expect(JSON.parse(output).at(-1)).toMatchObject({ n: 19_999, of: 7 })
  })
})
