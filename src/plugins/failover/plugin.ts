import type { Plugin, PluginServices } from '../../engine/plugin.ts'
import { loadOnce } from '../../model/load-once.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'
import type { MockRequest } from '../../model/request.ts'
import type { Forward } from '../../proxy/forward.ts'

const NAME = 'proxy-failover'

/**
 * Tries the real service, and serves the stub's own response if that fails.
 * @param forwardFor Gives the way to the service for a request that is not plain HTTP.
 */
export function failoverPlugin(
  forwardFor: (request: MockRequest, server: PluginServices) => Forward | undefined,
): Plugin {
  const parameters = loadOnce(() => import('./parameters.ts'))
  const upstream = loadOnce(() => import('./try-upstream.ts'))
  const isAsked = ({ transformers }: ResponseDefinition): boolean => transformers?.includes(NAME) ?? false
  return {
    name: NAME,
    checkStub: ({ response }) =>
      isAsked(response) ? parameters().then(({ checkFailover }) => checkFailover(response)) : undefined,
    async proxy(definition, context) {
      if (!isAsked(definition)) return undefined
      const { tryUpstream } = await upstream()
      return tryUpstream(definition, context, forwardFor(context.request, context) ?? context.forward)
    },
  }
}
