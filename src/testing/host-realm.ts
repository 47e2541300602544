import { runInThisContext } from 'node:vm'

/**
 * Loads one of our ES modules with Node's own loader, even from inside Jest's sandbox, whose `require` refuses ES
 * modules and which has no `import()`. What is loaded so lives outside the sandbox, and can go on to load lazily.
 */
export function requireInHost<Exports>(specifier: string, from: string): Exports {
  const hostProcess: NodeJS.Process = runInThisContext('process')
  return hostProcess.getBuiltinModule('node:module').createRequire(from)(specifier)
}
