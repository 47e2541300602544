// What the bundler does so that a server starts sooner.
import { resolve } from 'node:path'
import type { Rolldown } from 'tsdown'
import { unicodeEscape } from '../src/dialects/json/unicode-escape.ts'

const CHUNK = 'server'
const COSTLY_IMPORT = /^import \{(.*)\} from ("node:(?:crypto|fs|util)");$/gm
/** An escape is taken whole, so that the character after a backslash stays as it is. */
const ESCAPE_OR_BEYOND_ASCII = /\\.|[\u0080-\uffff]/gs

/**
 * Puts all that a server needs to start into one chunk. Left alone, the bundler splits that into some eighty, by
 * which lazy parts share them, and Node takes longer to find and link those than to run them.
 */
export function startUpChunk(): Rolldown.CodeSplittingGroup {
  let needed: Set<string> | undefined
  return {
    name(id, context): string | null {
      if (!needed) {
        needed = new Set(['running-server', 'read-options'].map((name) => resolve(`src/server/${name}.ts`)))
        for (const each of needed)
          for (const imported of context.getModuleInfo(each)?.importedIds ?? []) needed.add(imported)
      }
      return needed.has(id) ? CHUNK : null
    },
  }
}

/** Rewrites what the command and the library load at once, so that Node has less to do. */
export const quickLoading: Rolldown.Plugin = {
  name: 'quick-loading',
  generateBundle(_, bundle): void {
    const loaded = new Set(['cli.js', 'index.js'])
    for (const fileName of loaded) {
      const file = bundle[fileName]
      if (file?.type !== 'chunk') continue
      for (const imported of file.imports) loaded.add(imported)
      file.code = withoutCostlyImports(file.name === CHUNK ? inAscii(file.code) : file.code)
    }
  },
}

/** An `import` runs every getter of a built-in module, and these load parts that we never use, such as Web Crypto. */
function withoutCostlyImports(code: string): string {
  return code.replace(
    COSTLY_IMPORT,
    (_, names: string, module: string) =>
      `const {${names.replaceAll(' as ', ': ')}} = process.getBuiltinModule(${module});`,
  )
}

/** One character beyond ASCII makes Node decode the whole file slowly, and hold it at two bytes a character. */
function inAscii(code: string): string {
  if (code.includes('String.raw'))
    throw new Error('An escape would change what String.raw gives in the start-up chunk.')
  return code.replace(ESCAPE_OR_BEYOND_ASCII, (found) => (found.length === 1 ? unicodeEscape(found) : found))
}
