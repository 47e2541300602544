import type { Plugin } from '../engine/plugin.ts'
import { cryptoPlugin } from '../plugins/crypto/plugin.ts'
import { failoverPlugin } from '../plugins/failover/plugin.ts'
import { jwtPlugin } from '../plugins/jwt/plugin.ts'
import { webhooksPlugin } from '../plugins/webhooks/plugin.ts'

/** What WireMock leaves to extensions. Each is a small shell that loads its real code when a stub first needs it. */
export function builtInPlugins(): Plugin[] {
  return [jwtPlugin(), cryptoPlugin(), webhooksPlugin(), failoverPlugin()]
}
