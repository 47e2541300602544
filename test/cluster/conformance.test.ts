import { describeConformance } from '../support/conformance.ts'
import { describeOnRedis } from './redis.ts'

describeOnRedis('on the Redis store', (redis) => {
  describeConformance('Stubwire answers as WireMock did', () => {
    const { store, storePrefix } = redis.newStore()
    return ['--store', store, '--store-prefix', storePrefix]
  })
})
