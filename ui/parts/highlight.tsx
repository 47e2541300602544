import type { ComponentChildren } from 'preact'

/** Longer text is left plain, which keeps the page quick. */
export const MAX_HIGHLIGHTED_LENGTH = 60_000

// A string or tag that is not closed still matches, so no text makes these search twice.
const TOKENS = {
  json: /(?<string>"(?:[^"\\\n]|\\.)*"?)(?<colon> ?:)?|(?<literal>-?\d[\d.eE+-]*|\b(?:true|false|null)\b)/g,
  xml: /(?<key><\/?[\w:.-]+|\/?>)|(?<string>(?<==)"[^"\n]*"?)/g,
}

/** The text, with its tokens in spans that have their kind as class. */
export function highlight(text: string, language: keyof typeof TOKENS): ComponentChildren {
  if (text.length > MAX_HIGHLIGHTED_LENGTH) return text
  const pieces: ComponentChildren[] = []
  let end = 0
  for (const { index, groups = {} } of text.matchAll(TOKENS[language])) {
    const { key, string, literal, colon } = groups
    const token = (key ?? string ?? literal) as string
    const kind = key || colon ? 'key' : string ? 'string' : 'literal'
    pieces.push(text.slice(end, index), <span class={`token-${kind}`}>{token}</span>)
    end = index + token.length
  }
  return [...pieces, text.slice(end)]
}
