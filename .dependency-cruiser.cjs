// The rows of docs/architecture.md, top to bottom. A folder imports only from the rows below its own.
const rows = [
  ['cli', 'testing'],
  ['server'],
  ['plugins', 'admin', 'client'],
  ['transport'],
  ['engine'],
  ['recording', 'proxy', 'store'],
  ['matching', 'templating', 'dsl'],
  ['model'],
  ['dialects'],
]

const layering = rows.flatMap((row, depth) =>
  row.map((folder) => ({
    name: `${folder}-imports-downwards`,
    severity: 'error',
    from: { path: `^src/${folder}/` },
    to: { path: '^src/', pathNot: `^src/(${[folder, ...rows.slice(depth + 1).flat()].join('|')})/` },
  })),
)

module.exports = {
  forbidden: [
    ...layering,
    {
      name: 'every-folder-has-a-row',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: `^src/(${rows.flat().join('|')})/` },
      to: {},
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
}
