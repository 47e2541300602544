/** A number as Java's `Double.toString` spells it: `2.0`, `0.001`, `1.0E-4`, `1.23456785E7`. */
export function printJavaDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value)
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const size = Math.abs(value)
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value)
  const shortest = value.toExponential()
  return (shortest.includes('.') ? shortest : value.toExponential(1)).replace(/e\+?/, 'E')
}
