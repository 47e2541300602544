import {
  doTypesOverlap,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLCompositeType,
  type GraphQLField,
  GraphQLIncludeDirective,
  type GraphQLObjectType,
  type GraphQLSchema,
  GraphQLSkipDirective,
  getArgumentValues,
  getDirectiveValues,
  Kind,
  type NamedTypeNode,
  SchemaMetaFieldDef,
  type SelectionNode,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from 'graphql'
import type { Fragments } from '../query/document.ts'
import type { Dice } from './dice.ts'

/** A valid operation that is being run. */
export interface Run {
  schema: GraphQLSchema
  fragments: Fragments
  /** Coerced to their types. */
  variables: Record<string, unknown>
  dice: Dice
}

/** One member of an object in the reply. */
export interface SelectedField {
  key: string
  definition: GraphQLField<unknown, unknown>
  arguments: Record<string, unknown>
  selection: Selection
}

const META_FIELDS = new Map(
  [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((field) => [field.name, field]),
)

/** What is selected at one place in a query. It is worked out once for each type, however many objects there are. */
export class Selection {
  readonly #byType = new Map<GraphQLObjectType, SelectedField[]>()

  constructor(
    private readonly run: Run,
    private readonly sets: readonly SelectionSetNode[],
  ) {}

  fieldsOf(type: GraphQLObjectType): SelectedField[] {
    const fields =
      this.#byType.get(type) ?? [...this.#collect(type)].map(([key, nodes]) => this.#select(type, key, nodes))
    this.#byType.set(type, fields)
    return fields
  }

  #select(type: GraphQLObjectType, key: string, nodes: FieldNode[]): SelectedField {
    const first = nodes[0] as FieldNode
    const definition = META_FIELDS.get(first.name.value) ?? type.getFields()[first.name.value]
    return {
      key,
      definition: definition as SelectedField['definition'],
      arguments: getArgumentValues(definition as SelectedField['definition'], first, this.run.variables),
      selection: new Selection(
        this.run,
        nodes.flatMap(({ selectionSet }) => selectionSet ?? []),
      ),
    }
  }

  /** CollectFields of the GraphQL specification. */
  #collect(type: GraphQLObjectType): Map<string, FieldNode[]> {
    const { schema, fragments, dice } = this.run
    const byKey = new Map<string, FieldNode[]>()
    const spread = new Set<string>()
    const applies = (condition: NamedTypeNode | undefined): boolean =>
      !condition || doTypesOverlap(schema, schema.getType(condition.name.value) as GraphQLCompositeType, type)

    const add = ({ selections }: SelectionSetNode): void => {
      dice.countSteps(selections.length)
      for (const node of selections) {
        if (!this.#isIncluded(node)) continue
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value
          if (!byKey.get(key)?.push(node)) byKey.set(key, [node])
        } else if (node.kind === Kind.INLINE_FRAGMENT) {
          if (applies(node.typeCondition)) add(node.selectionSet)
        } else if (!spread.has(node.name.value)) {
          spread.add(node.name.value)
          const fragment = fragments.get(node.name.value) as FragmentDefinitionNode
          if (applies(fragment.typeCondition)) add(fragment.selectionSet)
        }
      }
    }
    for (const set of this.sets) add(set)
    return byKey
  }

  #isIncluded(node: SelectionNode): boolean {
    if (!node.directives?.length) return true
    const { variables } = this.run
    return (
      getDirectiveValues(GraphQLSkipDirective, node, variables)?.if !== true &&
      getDirectiveValues(GraphQLIncludeDirective, node, variables)?.if !== false
    )
  }
}
