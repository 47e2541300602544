import type { TestOptions } from 'stubwire/vitest'
import { defineConfig } from 'vitest/config'

declare module 'vitest' {
  interface ProvidedContext {
    stubwire: TestOptions
  }
}

// With a URL each test gets a namespace of that server; without one, a server of its own.
export default defineConfig({ test: { provide: { stubwire: { url: process.env.STUBWIRE_URL } } } })
