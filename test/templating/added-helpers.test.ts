import { runInNewContext } from 'node:vm'
import { describe, expect, test, vi } from 'vitest'
import type { Helper } from '../../src/templating/helper.ts'
import { fromPlainHelper, type TemplateHelper } from '../../src/templating/plain-helper.ts'
import { Templating } from '../../src/templating/templating.ts'
import { type RenderSetup, render, requestOf, servicesOf } from './support.ts'

function renderWith(mine: TemplateHelper, source: string, setup: RenderSetup = {}): Promise<string> {
  return render(source, { ...setup, helpers: new Map([['mine', fromPlainHelper(mine)]]) })
}

describe("a user's helper", () => {
  test('is given plain values', async () => {
    const mine = vi.fn()
    const args = "1.0 request.query.a request.query.b request.method request.path (now) (jsonPath request.body '$')"
    await renderWith(mine, `{{mine ${args} size=2}}`, { url: '/p?a=1&b=2&b=3', body: '{"l":[1.50]}' })

    expect(mine.mock.calls[0][0].args).toEqual([
      1,
      '1',
      ['2', '3'],
      'POST',
      '/p',
      new Date(servicesOf().now()),
      { l: [1.5] },
    ])
    expect(mine.mock.calls[0][0].named).toEqual({ size: 2 })
  })

  test('cannot change what it is given', async () => {
    const source = '{{mine parameters.l}}{{parameters.l}}'
    expect(await renderWith(({ args }) => (args[0] as number[]).pop(), source, { parameters: { l: [1] } })).toBe('1[1]')
  })

  test('returns values that other helpers understand, from any realm', async () => {
    const mine = (): unknown => runInNewContext("({ at: new Date(0), n: 2n ** 64n, m: new Map([['k', [1]]]) })")
    const source = "{{#with (mine)}}{{at}} {{date at format='yyyy'}} {{n}} {{m.k.0}}{{/with}}"
    expect(await renderWith(mine, source)).toBe('1970-01-01T00:00:00Z 1970 18446744073709551616 1')
  })

  test('renders the halves of a block', async () => {
    const mine: TemplateHelper = (call) => call.content({ a: 1 }) + call.content() + call.otherwise()
    expect(await renderWith(mine, '{{#mine as |v|}}<{{a}}{{v.a}}>{{else}}E{{/mine}}')).toBe('<11><>E')
  })

  test('does not hide a field of its name', async () => {
    const source = '{{mine}} {{#with parameters}}{{mine}}{{/with}}'
    expect(await renderWith(() => 'helper', source, { parameters: { mine: 'field' } })).toBe('helper field')
  })

  test.each<[TemplateHelper, string]>([
    [() => JSON.parse('{'), 'line 1, column 3: `mine` failed'],
    [() => Promise.reject(new Error('late')), 'must be synchronous'],
  ])('fails the template when it misbehaves (%#)', async (mine, message) => {
    await expect(renderWith(mine, 'a {{mine}}')).rejects.toThrow(message)
  })
})

describe('a helper definition', () => {
  test('is loaded only for a template that uses it, and prepared before each render', async () => {
    let key = 0
    const definition = {
      load: vi.fn(async () => () => key),
      prepare: vi.fn(() => (key > 0 ? undefined : Promise.resolve().then(() => void key++))),
    }
    const templating = new Templating({ helpers: new Map([['key', definition]]) })
    await templating.compile('{{request.url}}')
    expect(definition.load).not.toHaveBeenCalled()

    const response = await templating.compileResponse({ body: '{{val (key)}}' })
    await expect(response?.render(requestOf(), undefined, servicesOf())).resolves.toEqual({ body: '1' })
    expect(response?.render(requestOf(), undefined, servicesOf())).toEqual({ body: '1' })
    expect(definition.prepare).toHaveBeenCalledTimes(2)
  })

  test('compiles a literal once, and a changing argument when it changes', async () => {
    const compile = vi.fn((text: unknown) => `<${text}>`)
    const helpers = new Map<string, Helper>([['wrap', (call) => call.compiled(compile, call.args[0])]])

    expect(await render('{{#each (array 1 1 2)}}{{wrap 0}}{{wrap this}}{{/each}}', { helpers })).toBe(
      '<0><1><0><1><0><2>',
    )
    expect(compile.mock.calls).toEqual([[0], [1], [2]])
  })
})
