import { memberOf } from '../../dialects/json/value.ts'
import type { Helper } from '../helper.ts'
import type { TemplatingOptions } from '../template.ts'
import { blockHelpers } from './blocks.ts'
import { conditionHelpers } from './conditions.ts'
import { listHelpers } from './lists.ts'
import { randomHelpers } from './random.ts'
import { stringHelpers } from './strings.ts'

type Helpers = Readonly<Record<string, Helper>>

const LIGHT_HELPERS: Helpers = {
  ...blockHelpers,
  ...conditionHelpers,
  ...listHelpers,
  ...randomHelpers,
  ...stringHelpers,
}

/** Helpers that bring a dialect or a library with them, which a template that uses none should not wait for. */
const HEAVY_HELPERS: { names: string[]; load(options: TemplatingOptions): Promise<Helpers> }[] = []

export async function loadBuiltInHelper(name: string, options: TemplatingOptions): Promise<Helper | undefined> {
  const group = HEAVY_HELPERS.find(({ names }) => names.includes(name))
  return memberOf(group ? await group.load(options) : LIGHT_HELPERS, name)
}
