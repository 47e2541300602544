import { AdminError } from '../../model/errors.ts'
import { excerpt, Reading } from '../../model/read/reading.ts'
import { uuid } from '../../model/read/scalars.ts'

/** An id, a file or a route that is not there. Over HTTP it has no list of errors, since WireMock's has none. */
export class NotFoundError extends AdminError {
  constructor(title: string) {
    super(404, [{ code: 404, title }])
  }
}

/** A value in a URL that cannot be read. WireMock's clients know these by their code. */
export function badParameter(title: string, code = 10): AdminError {
  return new AdminError(400, [{ code, title }])
}

/** An id in its normal form. */
export function readId(id: unknown, code?: number): string {
  const normal = uuid.read(id, new Reading())
  if (normal === undefined) throw badParameter(`"${excerpt(String(id))}" is not a UUID`, code)
  return normal
}
