import { defineConfig, type Rolldown, type UserConfig } from 'tsdown'
import { quickLoading, startUpChunk } from './scripts/start-up-chunk.ts'
import { thirdPartyLicenses } from './scripts/third-party-licenses.ts'
import { mappingFileSchema } from './src/model/mapping-schema.ts'

/** Each is `src/NAME.ts`, and has a line under `exports` in package.json. */
const entries = ['index', 'graphql', 'grpc', 'node-test', 'playwright', 'vitest']

const common: UserConfig = {
  platform: 'node',
  target: 'node20.19',
  fixedExtension: false,
  deps: { onlyBundle: false },
  checks: { legacyCjs: false, pluginTimings: false },
  logLevel: 'warn',
}

/** For `require`: a CommonJS file that hands out the ES module itself, so that there is one copy of the code. */
const commonJsEntries: Rolldown.Plugin = {
  name: 'commonjs-entries',
  generateBundle() {
    for (const name of entries) {
      const source = `module.exports = require('./host-realm.cjs').requireInHost('./${name}.js', __filename)\n`
      this.emitFile({ type: 'asset', fileName: `${name}.cjs`, source })
    }
  },
}

/** TypeScript wants declarations of their own for those files. They say the same. */
const commonJsTypes: Rolldown.Plugin = {
  name: 'commonjs-types',
  generateBundle(_, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type !== 'chunk' || !file.fileName.endsWith('.d.ts')) continue
      const source = file.code.replace(/"(\.\/[^"]+)\.js"/g, '"$1.cjs"')
      this.emitFile({ type: 'asset', fileName: file.fileName.replace(/ts$/, 'cts'), source })
    }
  },
}

const mappingSchema: Rolldown.Plugin = {
  name: 'mapping-schema',
  generateBundle() {
    const source = `${JSON.stringify(mappingFileSchema(), null, 2)}\n`
    this.emitFile({ type: 'asset', fileName: 'mapping.schema.json', source })
  },
}

/** A test that fakes the global timers must not freeze the server in its process, so the bundle uses Node's own. */
const realTime: Record<string, [module: string, name: string]> = {
  performance: ['node:perf_hooks', 'performance'],
  ...Object.fromEntries(
    ['Timeout', 'Interval', 'Immediate']
      .flatMap((kind) => [`set${kind}`, `clear${kind}`])
      .map((name) => [name, ['node:timers', name]]),
  ),
}

export default defineConfig([
  // Libraries are bundled, so the package has no dependencies and starts quickly. Each `import()` becomes a chunk.
  {
    ...common,
    entry: {
      ...Object.fromEntries([...entries, 'jest', 'cli'].map((name) => [name, `src/${name}.ts`])),
      'jest-host': 'src/testing/jest-host.ts',
    },
    // Members marked `@internal` are for the server and its plugins, and no part of the public types.
    dts: process.env.NO_TYPES === undefined && { compilerOptions: { stripInternal: true } },
    banner: { dts: '/// <reference types="node" />' },
    inputOptions: (options) => ({ ...options, transform: { ...options.transform, inject: realTime } }),
    outputOptions: (options) => ({ ...options, codeSplitting: { groups: [startUpChunk()] } }),
    // The ES modules of graphql, from which what is unused can be left out. Its `main` is CommonJS.
    alias: { 'graphql/validation/validate.js': 'graphql/validation/validate.mjs', graphql$: 'graphql/index.mjs' },
    // Otherwise graphql checks, for each value, that no second copy of it has been loaded.
    define: { 'globalThis.process.env.NODE_ENV': '"production"', 'process.env.NODE_ENV': '"production"' },
    plugins: [commonJsEntries, commonJsTypes, mappingSchema, quickLoading, thirdPartyLicenses(['node_modules/preact'])],
  },
  // All that runs inside Jest's sandbox.
  { ...common, entry: { jest: 'src/jest.ts', 'host-realm': 'src/testing/host-realm.ts' }, format: 'cjs', dts: false },
])
