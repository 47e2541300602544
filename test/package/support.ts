import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { Program } from '../support/processes.ts'

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url))

/** Runs a program to its end, as from a user's shell: with nothing of the npm and the Vitest that run these tests. */
export async function run(
  cwd: string,
  [command = '', ...args]: string[],
  variables: Record<string, string> = {},
): Promise<{ status: number | null; output: string }> {
  const program = start(cwd, command, args, variables)
  return { status: await program.exited, output: program.stdout + program.stderr }
}

/** Like `run`, and rejects with the output unless the program succeeds. */
export async function succeed(...args: Parameters<typeof run>): Promise<string> {
  const { status, output } = await run(...args)
  if (status !== 0) throw new Error(`\`${args[1].join(' ')}\` ended with ${status}:\n${output}`)
  return output
}

export function start(cwd: string, command: string, args: string[], variables = {}): Program {
  const own = /^(VITEST|NODE_ENV$|FORCE_COLOR$|npm_(package|lifecycle|config_local_prefix))/
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)))
  const quick = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' }
  return new Program(command, args, { cwd, env: { ...inherited, ...quick, NO_COLOR: '1', ...variables } })
}

/** These files as a user's strict project. */
export function strictProgram(files: string[], options: ts.CompilerOptions = {}): ts.Program {
  return ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2023.d.ts'],
    module: ts.ModuleKind.Node16,
    skipLibCheck: true,
    ...options,
  })
}

export function describeErrors(errors: readonly ts.Diagnostic[]): string {
  return ts.formatDiagnostics(errors, {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => PROJECT,
    getNewLine: () => '\n',
  })
}

/** What tsc would print for these files; empty if they are fine. */
export function typeErrors(files: string[], options?: ts.CompilerOptions): string {
  return describeErrors(ts.getPreEmitDiagnostics(strictProgram(files, { noEmit: true, ...options })))
}
