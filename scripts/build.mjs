// Builds dist/. With NO_TYPES set it leaves out the type declarations, which take most of the time.
import { build } from 'tsdown'
import { build as buildPage } from 'vite'

await build({ logLevel: 'warn' })
await buildPage({ root: 'ui' })
