import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { PROJECT, succeed } from './support.ts'

const listed = await succeed(PROJECT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard', '*.md'])
const pages = listed.split('\0').filter((page) => page && existsSync(join(PROJECT, page)))

/** Without its blocks of code, where `#` starts no heading. */
function proseOf(page: string): string {
  return readFileSync(join(PROJECT, page), 'utf8').replace(/^( *)```.*?^\1```/gms, '')
}

/** The links that stay within the project, each as a path from its root. */
function linksOf(page: string): { path: string; anchor?: string }[] {
  const withoutCode = proseOf(page).replace(/`[^`\n]*`/g, '')
  return [...withoutCode.matchAll(/\]\((?![a-z]+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    path: path ? join(dirname(page), path) : page,
    anchor,
  }))
}

/** As GitHub makes them from the headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )
}

test.each(pages)('every link of %s leads to a file and a heading', (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) => !existsSync(join(PROJECT, path)) || (anchor && !anchorsOf(path).includes(anchor)),
  )
  expect(broken).toEqual([])
})

test.each([
  ['README.md', 'docs'],
  ['examples/README.md', 'examples'],
])('%s links to everything in %s/', (index, folder) => {
  const linked = [index, ...linksOf(index).map(({ path }) => path)]
  const present = readdirSync(join(PROJECT, folder)).map((name) => join(folder, name))
  expect(linked).toEqual(expect.arrayContaining(present))
})
