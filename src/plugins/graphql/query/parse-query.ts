import { type DocumentNode, GraphQLError, parse, Source, type Token, TokenKind } from 'graphql'
import { DEPTH, LENGTH, TOKENS } from '../limits.ts'

/** Parses a query within the limits, so that whatever walks it may recurse. Throws `GraphQLError`. */
export function parseQuery(text: string): DocumentNode {
  LENGTH.check(text.length)
  const source = new Source(text)
  const document = parseWithinTokenLimit(source)
  checkNesting(document.loc?.startToken ?? null)
  // An error counts the lines before each node that it blames, which takes minutes for thousands of nodes and lines.
  source.body = ''
  return document
}

function parseWithinTokenLimit(source: Source): DocumentNode {
  try {
    return parse(source, { maxTokens: TOKENS.most })
  } catch (error) {
    // The parser recurses, and has no limit on depth but the stack.
    if (error instanceof RangeError) throw DEPTH.error()
    throw error instanceof GraphQLError && error.message.endsWith('Parsing aborted.') ? TOKENS.error() : error
  }
}

function checkNesting(first: Token | null): void {
  let depth = 0
  for (let token = first; token; token = token.next) {
    if (token.kind === TokenKind.BRACE_L || token.kind === TokenKind.BRACKET_L) DEPTH.check(++depth)
    else if (token.kind === TokenKind.BRACE_R || token.kind === TokenKind.BRACKET_R) depth--
  }
}
