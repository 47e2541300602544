import type { Plugin } from '../../engine/plugin.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'

const NAME = 'proxy-failover'

/** Tries the real service, and serves the stub's own response if that fails. */
export function failoverPlugin(): Plugin {
  const isAsked = ({ transformers }: ResponseDefinition): boolean => transformers?.includes(NAME) ?? false
  return {
    name: NAME,
    checkStub: ({ response }) =>
      isAsked(response) ? import('./parameters.ts').then(({ checkFailover }) => checkFailover(response)) : undefined,
    proxy: (definition, context) =>
      isAsked(definition)
        ? import('./try-upstream.ts').then(({ tryUpstream }) => tryUpstream(definition, context))
        : undefined,
  }
}
