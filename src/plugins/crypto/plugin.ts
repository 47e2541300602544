import type { Plugin } from '../../engine/plugin.ts'
import { loadOnce } from '../../model/load-once.ts'
import { lazyBlock, usingBlock } from '../keys/lazy.ts'

/** Template helpers for digests, signatures and SAML. */
export function cryptoPlugin(): Plugin {
  const helpers = loadOnce(() => import('./helpers.ts'))
  return {
    name: 'crypto',
    settingsBlocks: { certificate: lazyBlock(async () => (await import('./settings.ts')).settleSigningKeys) },
    helperDefinitions: {
      hash: { load: async () => (await helpers()).hash },
      base64Inflate: { load: async () => (await helpers()).base64Inflate },
      sign: usingBlock('certificate', async () => (await helpers()).sign),
      x509Certificate: usingBlock('certificate', async () => (await helpers()).x509Certificate),
    },
  }
}
