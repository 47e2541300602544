import type { Arguments, Expression, Program } from './tree.ts'

/** Every name that stands where a helper's could, so that the helpers can be loaded before compiling. */
export function* calledNames(program: Program): Generator<string> {
  for (const statement of program) {
    if (typeof statement === 'string') continue
    if (statement.kind === 'call') yield* namesIn(statement)
    else if (statement.kind === 'block') yield* calledNames([statement.call, ...statement.otherwise])
    else if (statement.kind === 'partial') yield* [...namesIn(statement.name), ...namesInArguments(statement)]
    if (statement.kind !== 'call') yield* calledNames(statement.content ?? [])
  }
}

function namesIn(expression: Expression): string[] {
  return expression.kind === 'call' ? [expression.path.text, ...namesInArguments(expression)] : []
}

function namesInArguments({ args, named }: Arguments): string[] {
  return [...args, ...named.map(([, value]) => value)].flatMap(namesIn)
}
