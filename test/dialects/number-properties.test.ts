import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DialectError } from '../../src/dialects/dialect-error.ts'
import { printJavaDouble } from '../../src/dialects/java-double.ts'
import {
  add,
  divide,
  exactValueOf,
  multiply,
  parseBigDecimal,
  remainder,
  subtract,
  toDouble,
} from '../../src/dialects/number/big-decimal.ts'
import { compileNumberFormat } from '../../src/dialects/number/number-format.ts'
import { compileStringFormat } from '../../src/dialects/number/string-format.ts'
import { holds } from '../support/property.ts'

const double = fc.double({ noNaN: true, noDefaultInfinity: true })
const decimal = fc.record({ unscaled: fc.bigInt(), scale: fc.integer({ min: -30, max: 30 }) })
const divisor = decimal.filter(({ unscaled }) => unscaled !== 0n)

/** Whether `print` gives sound text or refuses with a reason. */
function printsOrRefuses(print) {
  try {
    return !/NaN|undefined/.test(print())
  } catch (error) {
    return error instanceof DialectError
  }
}

test('a decimal keeps the digits and the scale that it was written with', () => {
  holds(
    fc.property(decimal, ({ unscaled, scale }) => {
      expect(parseBigDecimal(`${unscaled}.00E${-scale}`)).toEqual({ unscaled: unscaled * 100n, scale: scale + 2 })
    }),
  )
})

test('the exact value of a double leads back to it', () => {
  holds(fc.property(double, (value) => toDouble(exactValueOf(value)) === value))
})

test('subtracting undoes adding', () => {
  holds(fc.property(decimal, decimal, (a, b) => subtract(subtract(add(a, b), b), a).unscaled === 0n))
})

test('dividing undoes multiplying, and leaves no remainder', () => {
  holds(
    fc.property(fc.bigInt(), divisor, (unscaled, b) => {
      const a = { unscaled, scale: 0 }
      const product = add(multiply(a, b), { unscaled: 0n, scale: 0 })
      expect(subtract(divide(product, b), a).unscaled).toBe(0n)
      expect(remainder(product, b).unscaled).toBe(0n)
    }),
  )
})

test('rounding half up agrees with toFixed, which also goes by the binary value', () => {
  const print = compileNumberFormat('0.00', 'en-US', { roundingMode: 'half_up' })
  holds(
    fc.property(fc.integer(), (thousandths) => {
      expect(print(thousandths / 1000)).toBe((thousandths / 1000).toFixed(2))
    }),
    1000,
  )
})

test('scientific notation with room for every digit loses none', () => {
  const pattern = fc.constantFrom('0', '00', '##0').map((whole) => `${whole}.${'#'.repeat(17)}E0`)
  holds(fc.property(pattern, double, (source, value) => Number(compileNumberFormat(source, 'en-US')(value)) === value))
})

test('any number pattern prints or is refused with a reason', () => {
  const pattern = fc.string({ unit: fc.constantFrom(..."##00,.E;%‰¤-' x") })
  holds(
    fc.property(pattern, double, (source, value) => printsOrRefuses(() => compileNumberFormat(source, 'en-US')(value))),
    1000,
  )
})

test('any format string prints or is refused with a reason', () => {
  const flags = fc.string({ unit: fc.constantFrom(...'-#+ 0,(<12$.'), maxLength: 3 })
  const format = fc
    .tuple(flags, fc.constantFrom(...'sSbhcdoxXefgan%q', 'tF', 'tq'))
    .map((parts) => `%${parts.join('')}`)
  const argument = fc.oneof(
    double.map((value) => ({ type: 'decimal', text: printJavaDouble(value) })),
    fc.bigInt().map((value) => ({ type: 'integer', text: String(value) })),
    fc.constantFrom({ type: 'null', text: 'null' }, { type: 'text', text: 'abc' }),
  )
  holds(
    fc.property(format, argument, (source, value) => printsOrRefuses(() => compileStringFormat(source)([value]))),
    2000,
  )
})
