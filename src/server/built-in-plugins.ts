import type { Plugin } from '../engine/plugin.ts'
import type { Log } from '../model/services.ts'
import { cryptoPlugin } from '../plugins/crypto/plugin.ts'
import { failoverPlugin } from '../plugins/failover/plugin.ts'
import { graphqlPlugin } from '../plugins/graphql/plugin.ts'
import { grpcPlugin } from '../plugins/grpc/plugin.ts'
import { jwtPlugin } from '../plugins/jwt/plugin.ts'
import { webhooksPlugin } from '../plugins/webhooks/plugin.ts'
import type { Options } from './read-options.ts'

/** What WireMock leaves to extensions. Each is a small shell that loads its real code when a stub first needs it. */
export function builtInPlugins(options: Options, log: Log): Plugin[] {
  const grpc = grpcPlugin(options, log)
  return [
    jwtPlugin(),
    cryptoPlugin(),
    webhooksPlugin(),
    failoverPlugin(grpc.forwardFor),
    graphqlPlugin(options.rootDir),
    grpc,
  ]
}
