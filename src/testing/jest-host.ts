// The part of `stubwire/jest` that runs outside Jest's sandbox.
export { openTestApi } from './test-api.ts'
export { toHaveReceived } from './to-have-received.ts'
