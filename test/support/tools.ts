import { accessSync, constants } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, test } from 'vitest'

/** The full path of a program on the PATH. */
export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isExecutable)
}

/** A `describe` for tests that need other programs. Without one they are skipped, with the reason; in CI they fail. */
export function describeWith(programs: string[], title: string, body: () => void): void {
  const missing = programs.filter((name) => !findProgram(name))
  if (missing.length === 0) return void describe(title, () => body())
  const reason = `${title}: needs ${missing.join(' and ')} on the PATH`
  test(title, (context) => {
    if (process.env.NO_SKIP) throw new Error(reason)
    process.stderr.write(`skipped ${reason}\n`)
    context.skip(reason)
  })
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}
