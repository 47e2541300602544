import { GraphQLError } from 'graphql'

/** One bound on what a query may ask of the server. */
class Limit {
  constructor(
    readonly most: number,
    private readonly describe: (most: string) => string,
  ) {}

  error(): GraphQLError {
    return new GraphQLError(this.describe(this.most.toLocaleString('en-US')))
  }

  check(amount: number): void {
    if (amount > this.most) throw this.error()
  }
}

export const LENGTH = new Limit(
  2_000_000,
  (most) => `The query is longer than the limit of ${most} characters, with its fragments written out.`,
)
export const TOKENS = new Limit(15_000, (most) => `The query has more than the limit of ${most} tokens.`)
export const DEPTH = new Limit(100, (most) => `The query is nested deeper than the depth limit of ${most} levels.`)

export const VALUES = new Limit(
  100_000,
  (most) => `The reply would have more than the limit of ${most} generated values. Select less, or lower list.size.`,
)
export const REPLY_LENGTH = new Limit(
  16_000_000,
  (most) => `The reply would be longer than the limit of ${most} characters.`,
)
export const STEPS = new Limit(
  2_000_000,
  (most) => `The reply would take more than the limit of ${most} steps to make.`,
)
