import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compareDecimals, type Decimal, isMultipleOf, parseDecimal } from '../../src/dialects/decimal.ts'
import { printJavaDouble } from '../../src/dialects/java-double.ts'
import { holds } from '../support/property.ts'

const decimal = (text: string): Decimal => parseDecimal(text) ?? expect.unreachable(`${text} is a decimal`)

test.each(['', '.', '-', 'e3', '1e', ' 1', '0x10', 'NaN', '1,5'])('%j is not a decimal', (text) => {
  expect(parseDecimal(text)).toBeUndefined()
})

test.each([
  ['+1.50', '15e-1', 0],
  ['-0.0', '0', 0],
  ['.5', '1.', -1],
  ['9007199254740993', '9007199254740992', 1],
  ['-1e999999999', '-9', -1],
])('compares %s with %s exactly', (a, b, order) => {
  expect(compareDecimals(decimal(a), decimal(b))).toBe(order)
})

test('orders and divides as integers do', () => {
  const scaled = fc.tuple(fc.bigInt(-300n, 300n), fc.bigInt(0n, 6n))
  holds(
    fc.property(scaled, scaled, ([a, tensOfA], [b, tensOfB]) => {
      const [x, y] = [decimal(`${a}e${tensOfA - 3n}`), decimal(`${b}e${tensOfB - 3n}`)]
      const [wholeX, wholeY] = [a * 10n ** tensOfA, b * 10n ** tensOfB]
      expect(compareDecimals(x, y)).toBe(Math.sign(Number(wholeX - wholeY)))
      if (b !== 0n) expect(isMultipleOf(x, y)).toBe(wholeX % wholeY === 0n)
    }),
    1000,
  )
})

test('divides a number with a huge exponent without writing it out', () => {
  expect(isMultipleOf(decimal('1e999999999'), decimal('512'))).toBe(true)
  expect(isMultipleOf(decimal('1e999999999'), decimal('3'))).toBe(false)
})

test.each([
  [6, '6.0'],
  [-0, '-0.0'],
  [0.001, '0.001'],
  [0.0001, '1.0E-4'],
  [9999999, '9999999.0'],
  [1e7, '1.0E7'],
  [-12345678.5, '-1.23456785E7'],
  [Number.MIN_VALUE, '4.9E-324'],
  [Number.NEGATIVE_INFINITY, '-Infinity'],
])('Java prints the double %d as %s', (value, text) => {
  expect(printJavaDouble(value)).toBe(text)
})
