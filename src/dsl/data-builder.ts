import { copyJson } from './json-input.ts'

/** An immutable builder of plain data. Each method returns a changed copy. */
export abstract class DataBuilder<Data extends object> {
  constructor(protected readonly data: Data) {}

  /** The plain data, as a copy that is yours to change. */
  build(): Data {
    return copyJson(this.data)
  }

  /** Lets `JSON.stringify` write the builder as its data. */
  toJSON(): Data {
    return this.build()
  }

  /** A builder of the same class with these fields replaced. */
  protected with(changes: Partial<Data>): this {
    return new (this.constructor as new (data: Data) => this)({ ...this.data, ...changes })
  }
}
