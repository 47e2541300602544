import { describe, expect, test, vi } from 'vitest'
import { type RenderSetup, render } from './support.ts'

const multipart = {
  headers: { 'Content-Type': 'multipart/form-data; boundary=B' },
  body: Buffer.from(
    '--B\r\nContent-Disposition: form-data; name="note"\r\nContent-Type: text/plain\r\n\r\nhello\r\n' +
      '--B\r\nContent-Disposition: form-data; name="pic"\r\nContent-Type: image/png\r\n\r\n\x89P\r\n--B--\r\n',
    'latin1',
  ),
}
const templated = { url: '/t/a%20b', pathVariables: { id: 'a%20b' } }

describe('the request model', () => {
  test.each<[string, RenderSetup, string]>([
    ['{{request.url}} {{request.path}} {{request.path.1}}', { url: '/a//b%20c+?x' }, '/a//b%20c+?x /a//b c+ b c+'],
    ['{{#each request.path}}<{{this}}>{{/each}}{{size request.path}}', { url: '/a/b/' }, '<a><b>2'],
    ['{{request.path}} {{request.path.id}} {{request.path.0}}<{{request.path.2}}>', templated, '/t/a%20b a%20b t<>'],
    ['{{request.query.n.last}}{{request.query.n.[-1]}}{{request.query.n.size}}', { url: '/?n=a&n=b&n=c' }, 'cb3'],
    ['{{request.query}} {{#if request.query.2}}set{{/if}}', { url: '/?b=1&2' }, '{b=1, 2=} set'],
    [
      '{{request.headers}} {{request.headers.X-B.1}}',
      { headers: { 'x-b': ['1', '2'], Y: '3', A: '4' } },
      '{A=4, x-b=1, Y=3} 2',
    ],
    ['{{request.requestLine.path}} {{request.requestLine.query.q}}', { url: '/a?q=1' }, '/a 1'],
    ['{{request.getUrl}} {{eq request.method.toString "GET"}} {{eq request.method "GET"}}', {}, '/ true false'],
    ['{{request.body}}', { body: 'é', headers: { 'Content-Type': 'text/plain; charset=ISO-8859-1' } }, 'é'],
    ['{{request.bodyAsBase64}} {{request.binary}}', { body: Buffer.from([0, 255]) }, 'AP8= true'],
    [
      '{{request.multipart}}{{#each request.parts}} {{name}}:{{binary}}{{/each}}',
      multipart,
      'true note:false pic:true',
    ],
    [
      '{{#with request.parts}}{{note.body}} {{pic.bodyAsBase64}} {{pic.headers.content-type}}{{/with}}',
      multipart,
      'hello iVA= image/png',
    ],
  ])('%s', async (source, setup, output) => {
    expect(await render(source, setup)).toBe(output)
  })

  test('reads an added field only when a template asks for it', async () => {
    const read = vi.fn(({ method }) => ({ verb: method }))
    const requestFields = new Map([['extra', read]])

    await render('{{request.url}}', { requestFields })
    expect(read).not.toHaveBeenCalled()
    expect(await render('{{request.extra.verb}}', { requestFields })).toBe('GET')
  })
})
