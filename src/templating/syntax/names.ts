import type { Arguments, Expression, Program } from './tree.ts'

/** Every name that stands where a helper's could, so that the helpers can be loaded before compiling. */
export function calledNames(program: Program, names = new Set<string>()): Set<string> {
  for (const statement of program) {
    if (typeof statement === 'string') continue
    if (statement.kind === 'call') addNames(statement, names)
    else if (statement.kind === 'block') calledNames([statement.call, ...statement.otherwise], names)
    else if (statement.kind === 'partial') {
      addNames(statement.name, names)
      addNamesInArguments(statement, names)
    }
    if (statement.kind !== 'call') calledNames(statement.content ?? [], names)
  }
  return names
}

function addNames(expression: Expression, names: Set<string>): void {
  if (expression.kind === 'call') addNamesInArguments(expression, names.add(expression.path.text))
}

function addNamesInArguments({ args, named }: Arguments, names: Set<string>): void {
  for (const arg of args) addNames(arg, names)
  for (const [, value] of named) addNames(value, names)
}
