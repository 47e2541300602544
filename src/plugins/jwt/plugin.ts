import type { Plugin } from '../../engine/plugin.ts'
import { loadOnce } from '../../model/load-once.ts'
import { lazyBlock, usingBlock } from '../keys/lazy.ts'

/** Issues JSON Web Tokens from templates, and matches requests by them. */
export function jwtPlugin(): Plugin {
  const helpers = loadOnce(() => import('./helpers.ts'))
  const matcher = loadOnce(() => import('./matcher.ts'))
  return {
    name: 'jwt',
    settingsBlocks: { jwt: lazyBlock(async () => (await import('./settings.ts')).settleJwtKeys) },
    helperDefinitions: {
      jwt: usingBlock('jwt', async () => (await helpers()).jwt),
      jwks: usingBlock('jwt', async () => (await helpers()).jwks),
      claims: ({ args }) => args,
      claimsObject: { load: async () => (await helpers()).claimsObject },
    },
    matcherFactories: {
      'jwt-matcher': async (parameters) => (await matcher()).prepareJwtMatcher(parameters),
    },
    recordedStubTransformers: {
      'jwt-stub-mapping-transformer': async (stub, context) =>
        (await import('./stub-transformer.ts')).matchOnClaims(stub, context),
    },
  }
}
