// Builds dist/. With NO_TYPES set it leaves out the type declarations, which take most of the time.
import { build } from 'tsdown'

await build({})
