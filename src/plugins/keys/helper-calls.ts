import { type Helper, type HelperCall, inlineError } from '../../templating/helper.ts'

/** What one signature counts for against a template's limit on work. */
export const SIGNING_STEPS = 2000

/** Bad input to a helper. Its message is printed in the helper's place, and leaves the status alone. */
export class BadInput extends Error {}

export function reportingInPlace(helper: (call: HelperCall) => string): Helper {
  return (call) => {
    try {
      return helper(call)
    } catch (error) {
      if (error instanceof BadInput) return inlineError(error.message)
      throw error
    }
  }
}
