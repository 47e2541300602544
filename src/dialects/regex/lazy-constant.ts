/**
 * A constant, or a family of them, that is too costly to work out at start-up. `compute` must depend on nothing but its
 * key, and the keys must be few. What is kept is then no state: every server in the process would get the same.
 */
export function lazyConstant<Value, Key = void>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>()
  return (key) => {
    const value = values.get(key) ?? compute(key)
    values.set(key, value)
    return value
  }
}
