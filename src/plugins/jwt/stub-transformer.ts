import { entriesOf, objectFrom } from '../../dialects/json/value.ts'
import type { RecordingContext } from '../../engine/extension.ts'
import type { Stub } from '../../model/mapping.ts'
import { TOKEN } from './token.ts'

/** Makes a recorded stub match on some claims of its token, rather than on the very token, which will soon expire. */
export function matchOnClaims(stub: Stub, { request, parameters: { payloadFields } }: RecordingContext): Stub {
  const { headers = {}, ...pattern } = stub.request
  const claims = request.view(TOKEN)?.payload
  if (!Array.isArray(payloadFields) || !claims || pattern.customMatcher || !Object.hasOwn(headers, 'Authorization'))
    return stub

  const payload = objectFrom(entriesOf(claims).filter(([name]) => payloadFields.includes(name)))
  const others = entriesOf(headers).filter(([name]) => name !== 'Authorization')
  const customMatcher = { name: 'jwt-matcher', parameters: { payload } }
  return { ...stub, request: { ...pattern, ...(others.length > 0 && { headers: objectFrom(others) }), customMatcher } }
}
