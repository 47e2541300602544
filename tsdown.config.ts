import { defineConfig } from 'tsdown'

// Libraries are bundled, so the package has no dependencies and starts quickly. Each `import()` becomes a chunk of its own.
export default defineConfig({
  entry: ['src/index.ts', 'src/cli.ts'],
  platform: 'node',
  target: 'node20.19',
  fixedExtension: false,
  dts: process.env.NO_TYPES === undefined,
  deps: { onlyBundle: false },
  logLevel: 'warn',
})
