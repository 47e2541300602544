// Builds dist/. With NO_TYPES set it leaves out the type declarations, which take most of the time.
import { build } from 'tsdown'
import { build as buildPage } from 'vite'

// Node 22 and later would load the config themselves, but they cannot strip the parameter properties of what it imports.
await build({ logLevel: 'warn', configLoader: 'unrun' })
await buildPage({ root: 'ui' })
