import type { Admin } from '../../model/admin.ts'

/** One call of a method with its arguments, still to be made on some `Admin`. */
type Call = (admin: Admin) => Promise<unknown>

/** An `Admin` with the methods of `like`, each of whose calls is left to `around`. */
export function wrapAdmin(like: Admin, around: (call: Call) => Promise<unknown>): Admin {
  const methods = (Object.keys(like) as (keyof Admin)[]).map((name) => [
    name,
    (...args: unknown[]) => around((admin) => Reflect.apply(admin[name], undefined, args)),
  ])
  return Object.fromEntries(methods)
}
