import { GraphQLError, type GraphQLFormattedError } from 'graphql'

const MAX_LOCATIONS = 20
const MAX_MESSAGE_LENGTH = 1000

/** Why a query cannot be used, as the `errors` of a reply. It is a value, because matching meets it all the time. */
export class Refusal {
  constructor(readonly errors: readonly GraphQLFormattedError[]) {}

  static saying(message: string): Refusal {
    return new Refusal([{ message }])
  }

  static of(errors: readonly GraphQLError[]): Refusal {
    return new Refusal(errors.map(format))
  }

  /** The errors on one line, each with its place. */
  toString(): string {
    return this.errors
      .map(({ message, locations: [at] = [] }) => (at ? `${message} (line ${at.line}, column ${at.column})` : message))
      .join(' ')
  }
}

/** The result of some work, or the refusal for the `GraphQLError` that it threw. */
export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work()
  } catch (error) {
    if (error instanceof GraphQLError) return Refusal.of([error])
    throw error
  }
}

/** Places come from the nodes' tokens, since `parseQuery` leaves the library no text to count lines in. */
function format({ message, nodes, locations }: GraphQLError): GraphQLFormattedError {
  const places = nodes?.slice(0, MAX_LOCATIONS).flatMap(({ loc }) => loc?.startToken ?? []) ?? locations
  return {
    message: message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}…` : message,
    ...(places?.length && { locations: places.map(({ line, column }) => ({ line, column })) }),
  }
}
