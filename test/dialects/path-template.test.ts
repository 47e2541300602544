import fc from 'fast-check'
import { expect, test } from 'vitest'
import { PathTemplate } from '../../src/dialects/path-template.ts'
import { holds } from '../support/property.ts'

test.each([
  ['/a/{id}', '/a/x%20y', { id: 'x%20y' }],
  ['/a/{id}', '/a/', undefined],
  ['/{name}.{type}', '/a.b.c', { name: 'a.b', type: 'c' }],
  ['/**/raw/**', '/a/raw/b/raw/', { 0: 'a', 1: 'b/raw/' }],
  ['/{x}/{x}', '/1/2', { x: '2' }],
  ['/{.a}/{;b}/{c*}', '/1/2/3', { a: '1', b: '2', c: '3' }],
  ['/{}/(.+)/**', '/{}/(.+)/', { 0: '' }],
])('%s reads %s', (source, path, expected) => {
  const values = new PathTemplate(source).read(path)

  expect(values && Object.fromEntries(values)).toEqual(expected)
})

test('agrees with the regular expression that it stands for', () => {
  const joined = (...pieces: string[]) =>
    fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((all) => all.join(''))
  holds(
    fc.property(joined('/', 'a', '{x}', '**'), joined('/', 'a', 'b'), (source, path) => {
      const match = new RegExp(`^${source.replaceAll('**', '(.*?)').replaceAll('{x}', '(?:[^/]+)')}$`).test(path)
      const template = new PathTemplate(source)
      expect([template.matches(path), template.read(path) !== undefined]).toEqual([match, match])
    }),
    2000,
  )
})
