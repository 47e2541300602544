import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    env: { TZ: 'UTC' },
    // Generous, because some tests start a JVM or a browser on a busy machine. No test asserts a time.
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
})
