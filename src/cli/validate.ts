import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { describeFileProblem, SetupError } from '../model/errors.ts'
import { validateFolder } from '../server/validate/validate.ts'
import type { Invocation } from './command.ts'
import { counted, print } from './terminal.ts'

/** Reports all that is wrong in a root folder. Only errors fail the check. */
export async function validate({ options, flags }: Invocation): Promise<number> {
  const rootDir = options.rootDir as string
  // A mistyped path must not pass for a folder with nothing wrong in it.
  if (!['mappings', '__files', 'grpc', 'graphql'].some((folder) => existsSync(join(rootDir, folder)))) {
    throw new SetupError(`${resolve(rootDir)} has no mappings folder; name the folder above it with --root-dir`)
  }
  const { stubs, errors, warnings } = await validateFolder({ ...options, rootDir })
  if (flags.json) {
    print(JSON.stringify({ valid: errors.length === 0, stubs, errors, warnings }, null, 2))
  } else {
    for (const problem of errors) print(`error: ${describeFileProblem(problem)}`)
    for (const problem of warnings) print(`warning: ${describeFileProblem(problem)}`)
    print(
      `${counted(stubs, 'stub')} checked: ${counted(errors.length, 'error')}, ${counted(warnings.length, 'warning')}`,
    )
  }
  return errors.length > 0 ? 1 : 0
}
