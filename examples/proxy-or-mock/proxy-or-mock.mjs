import { defineExtension } from 'stubwire'

/** Sends a request to the real service while the file `switches` lists the stub's `feature`, and mocks it otherwise. */
export default defineExtension({
  name: 'proxy-or-mock',
  responseDefinitionTransformers: {
    async 'proxy-or-mock'(definition, { parameters, files }) {
      const { live } = JSON.parse(await files.read(parameters.switches))
      return Object.hasOwn(live, parameters.feature) ? { proxyBaseUrl: live[parameters.feature] } : definition
    },
  },
})
