import type { Path } from './tree.ts'

/** Any number of `../`, with `@` before or after them, or followed by `./` or `this.` */
const PREFIX = /^@?((?:\.\.(?:\/|$))*)(?:@|(\.(?:\/|$)|this(?:[./]|$)))?/
const STEP = /(?<=^|[./])\[([^\]]*)\](?=$|[./])|[^./]+/g

/** The steps of `a.b`, `a/b` or `a.[b c]`. */
export function stepsOf(text: string): string[] {
  if (!text.includes('[')) return text.split(/[./]/).filter((step) => step !== '')
  return Array.from(text.matchAll(STEP), ([step, bracketed]) => bracketed ?? step)
}

export function parsePath(text: string): Path {
  const [prefix = '', parents = '', self] = PREFIX.exec(text) ?? []
  const steps = stepsOf(text.slice(prefix.length))
  const up = Math.ceil(parents.length / '../'.length)
  const from = self || steps.length === 0 ? 'this' : prefix.includes('@') ? 'data' : 'scopes'
  return { kind: 'path', text, from, up, steps }
}
