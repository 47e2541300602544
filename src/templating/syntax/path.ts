import type { Path } from './tree.ts'

const STEP = /(?<=^|[./])\[([^\]]*)\](?=$|[./])|[^./]+/g

/** The steps of `a.b`, `a/b` or `a.[b c]`. */
export function stepsOf(text: string): string[] {
  return Array.from(text.matchAll(STEP), ([step, bracketed]) => bracketed ?? step)
}

export function parsePath(text: string): Path {
  const [prefix, data, parents, self] = /^(@?)((?:\.\.(?:\/|$))*)(\.(?:\/|$)|this(?:[./]|$))?/.exec(text) as string[]
  const steps = stepsOf(text.slice((prefix as string).length))
  const up = Math.ceil((parents as string).length / '../'.length)
  const from = self || steps.length === 0 ? 'this' : data ? 'data' : 'scopes'
  return { kind: 'path', text, from, up, steps }
}
