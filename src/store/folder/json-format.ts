import { locatePointer } from '../../dialects/json/locate.ts'
import { parseJson, tryParseJson } from '../../dialects/json/parse.ts'
import { type Position, positionAt } from '../../dialects/json/syntax-error.ts'
import type { ParsedText } from './file-format.ts'
import { JsonEditor } from './json-editor.ts'
import { outlineJson } from './json-outline.ts'

/** JSON as people write it: with comments, single quotes and trailing commas. */
export function parseJsonFile(text: string): ParsedText {
  const standard = tryParseJson(text, 'strict')
  const value = standard ?? parseJson(text, 'file')
  return {
    value,
    ignoredText: standard === undefined ? findIgnoredText(text) : undefined,
    locate: (pointer) => locatePointer(text, pointer),
    rewrite(revised, removed): string {
      const edited = new JsonEditor(text).revised(value, revised)
      return removed.size > 0 ? new JsonEditor(edited).withoutItems('mappings', removed) : edited
    },
  }
}

function findIgnoredText(text: string): Position | undefined {
  const { rest } = outlineJson(text)
  return rest === undefined ? undefined : positionAt(text, rest)
}
