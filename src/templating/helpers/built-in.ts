import type { Helper } from '../helper.ts'
import type { TemplatingOptions } from '../template.ts'
import { blockHelpers } from './blocks.ts'
import { conditionHelpers } from './conditions.ts'
import { listHelpers } from './lists.ts'
import { randomHelpers } from './random.ts'
import { stringHelpers } from './strings.ts'
import { variableHelpers } from './variables.ts'

type Helpers = Readonly<Record<string, Helper>>

const LIGHT_HELPERS: Helpers = {
  ...blockHelpers,
  ...conditionHelpers,
  ...listHelpers,
  ...randomHelpers,
  ...stringHelpers,
  ...variableHelpers,
}

/** Helpers that bring a dialect or a library with them, which a template that uses none should not wait for. */
const HEAVY_HELPERS: { names: string[]; load(options: TemplatingOptions): Promise<Helpers> }[] = [
  { names: ['jsonPath'], load: async () => (await import('./json-path.ts')).jsonPathHelpers },
  {
    names: ['parseJson', 'toJson', 'jsonString', 'formatJson'],
    load: async () => (await import('./json.ts')).jsonHelpers,
  },
  {
    names: ['jsonMerge', 'jsonArrayAdd', 'jsonRemove', 'jsonSort'],
    load: async () => (await import('./json-edits.ts')).jsonEditHelpers,
  },
  { names: ['xPath', 'soapXPath', 'formatXml'], load: async () => (await import('./xml.ts')).loadXmlHelpers() },
  {
    names: ['now', 'date', 'parseDate', 'truncateDate', 'dateFormat'],
    load: async () => (await import('./dates.ts')).dateHelpers,
  },
  { names: ['math', 'numberFormat', 'stringFormat'], load: async () => (await import('./numbers.ts')).numberHelpers },
  { names: ['matches', 'regexExtract'], load: async () => (await import('./regex.ts')).regexHelpers },
  { names: ['urlEncode', 'formData'], load: async () => (await import('./forms.ts')).formHelpers },
  {
    names: ['systemValue', 'hostname'],
    load: async ({ permittedSystemKeys }) => (await import('./system.ts')).systemHelpers(permittedSystemKeys),
  },
]

export const BUILT_IN_NAMES = [...Object.keys(LIGHT_HELPERS), ...HEAVY_HELPERS.flatMap(({ names }) => names)]

/** @param name One of `BUILT_IN_NAMES`. */
export async function loadBuiltInHelper(name: string, options: TemplatingOptions): Promise<Helper> {
  const group = HEAVY_HELPERS.find(({ names }) => names.includes(name))
  return (group ? await group.load(options) : LIGHT_HELPERS)[name] as Helper
}
