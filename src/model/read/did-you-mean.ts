/** The end of a message about an unknown name: "; did you mean `urlPath`?", or nothing if no known name is close. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const closest = closestName(name, known)
  return closest === undefined ? '' : `; did you mean \`${closest}\`?`
}

/** The known name that `name` most likely misspells, shortens or lengthens. Case and separators do not count. */
export function closestName(name: string, known: Iterable<string>): string | undefined {
  const typed = bareLetters(name)
  let closest: string | undefined
  let least = Number.POSITIVE_INFINITY
  for (const candidate of known) {
    const distance = distanceBetween(typed, bareLetters(candidate))
    if (distance < least) [closest, least] = [candidate, distance]
  }
  return closest
}

function bareLetters(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '')
}

const MOST_SLIPS = 3

/** Infinite for names that have too little in common. Any misspelling is closer than a name that holds the other. */
function distanceBetween(typed: string, candidate: string): number {
  const [shorter, longer] = typed.length < candidate.length ? [typed, candidate] : [candidate, typed]
  const allowed = Math.min(MOST_SLIPS, Math.floor(longer.length / 3))
  const extra = longer.length - shorter.length
  const slips = extra <= allowed ? countSlips(typed, candidate) : extra
  if (slips <= allowed) return slips
  const holdsTheOther = shorter.length > 3 && (longer.startsWith(shorter) || longer.endsWith(shorter))
  return holdsTheOther ? MOST_SLIPS + extra : Number.POSITIVE_INFINITY
}

/** How many letters must be added, dropped, changed or swapped with a neighbour to turn `a` into `b`. */
function countSlips(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  const at = (i: number, j: number): number => rows[i]?.[j] as number
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    rows.push(row)
    for (let j = 1; j <= b.length; j++) {
      const cost = Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1))
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row.push(swapped ? Math.min(cost, at(i - 2, j - 2) + 1) : cost)
    }
  }
  return at(a.length, b.length)
}
