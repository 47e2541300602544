import { AdminError } from '../../model/errors.ts'

/** The refusal of a call that needs Redis, and may well work later. */
export function unavailable(cause: string): AdminError {
  return new AdminError(503, [{ code: 503, title: 'The store is unavailable', detail: cause }])
}
