import { STARTED } from '../model/mapping.ts'
import { type MappingInput, type RespondingMapping, toMapping } from './inputs.ts'

const ENDINGS = ['stop', 'repeat', 'loop'] as const

/** How a list of stubs becomes a scenario. */
export interface SequenceOptions {
  /** The scenario's name, which must be new. By default one is made up. */
  name?: string
  /** After the last step: match nothing more (the default), repeat that step, or begin again. */
  then?: (typeof ENDINGS)[number]
}

/** The steps as one scenario, in which each is served once and hands over to the next. */
export function toSequence(
  steps: readonly MappingInput[],
  scenarioName: string,
  ending: SequenceOptions['then'] = 'stop',
): RespondingMapping[] {
  if (!Array.isArray(steps)) throw new TypeError('The steps of a sequence are one list: stubSequence([first, second])')
  if (!ENDINGS.includes(ending)) throw new TypeError(`\`then\` must be one of ${ENDINGS.join(', ')}, not ${ending}`)
  const afterLast = { stop: steps.length, repeat: steps.length - 1, loop: 0 }[ending]
  return steps.map((step, index) => ({
    ...toMapping(step),
    scenarioName,
    requiredScenarioState: stateAfter(index),
    newScenarioState: stateAfter(index === steps.length - 1 ? afterLast : index + 1),
  }))
}

function stateAfter(served: number): string {
  return served === 0 ? STARTED : `wiremock-step-${served}`
}
