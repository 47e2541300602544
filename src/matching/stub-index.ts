import type { MockRequest } from '../model/request.ts'
import type { InnerServices } from '../model/services.ts'
import type { CompiledPattern } from './compiled-pattern.ts'
import type { IndexKey, Probe } from './index-key.ts'

/** What the index needs of a stub. None of it may change while the stub is in the index. */
export interface Indexable {
  readonly pattern: CompiledPattern
  readonly priority: number
  /** Higher is newer. */
  readonly age: number
}

interface Node<T> {
  /** The best comes last, which is where a new stub usually goes. */
  stubs: T[]
  /** By the probe's name. Without branches, a node holds one stub at most. With them, it holds the stubs whose keys end here. */
  branches: Map<string, Branch<T>> | undefined
}

interface Branch<T> {
  readonly probe: Probe
  readonly children: Map<string, Node<T>>
}

/**
 * Finds the stub for a request without trying them all.
 *
 * It is a trie over each pattern's keys: method, URL, then the values that it requires. A key that all stubs share is
 * one step on the way to the key that tells them apart. A stub goes only as deep as it must to be alone.
 * Keys only ever rule stubs out; those that remain are matched in full, by priority and then newest first.
 */
export class StubIndex<T extends Indexable> {
  readonly #root: Node<T> = { stubs: [], branches: undefined }

  add(stub: T): void {
    let node = this.#root
    if (!node.branches && node.stubs.length === 0) {
      node.stubs = [stub]
      return
    }
    const keys = stub.pattern.keys()
    // The stub that was alone where this one arrives, and goes down with it until their keys differ.
    let neighbourKeys: readonly IndexKey[] | undefined
    for (let depth = 0; node.branches || node.stubs.length > 0; depth++) {
      const neighbour = node.branches ? undefined : node.stubs[0]
      if (neighbour) {
        neighbourKeys ??= neighbour.pattern.keys()
        node.branches = new Map()
        const key = neighbourKeys[depth]
        if (key) childOf(node, key).stubs = node.stubs.splice(0)
      }
      const key = keys[depth]
      if (!key) break
      node = childOf(node, key)
    }
    if (node.stubs.length === 0) node.stubs = [stub]
    else node.stubs.splice(placeAfter(node.stubs, stub), 0, stub)
  }

  remove(stub: T): void {
    removeFrom(this.#root, stub, stub.pattern.keys(), 0)
  }

  /** The best stub that matches and that `accept` takes. It is asked only about stubs that match, best first. */
  find(request: MockRequest, services: InnerServices, accept: (stub: T) => boolean): T | undefined {
    const lists = this.#root.branches && collect(this.#root, request, [])
    if (!lists || lists.length === 1) {
      const stubs = lists?.[0] ?? this.#root.stubs
      for (let at = stubs.length - 1; at >= 0; at--) {
        const stub = stubs[at] as T
        if (stub.pattern.matches(request, services) && accept(stub)) return stub
      }
      return undefined
    }
    const places = lists.map((stubs) => stubs.length - 1)
    for (let stub = takeBest(lists, places); stub; stub = takeBest(lists, places)) {
      if (stub.pattern.matches(request, services) && accept(stub)) return stub
    }
    return undefined
  }
}

function childOf<T>(node: Node<T>, { probe, value }: IndexKey): Node<T> {
  let branch = node.branches?.get(probe.name)
  if (!branch) {
    branch = { probe, children: new Map() }
    node.branches?.set(probe.name, branch)
  }
  let child = branch.children.get(value)
  if (!child) {
    child = { stubs: [], branches: undefined }
    branch.children.set(value, child)
  }
  return child
}

/** Also removes the nodes and branches that are left empty. */
function removeFrom<T extends Indexable>(node: Node<T>, stub: T, keys: readonly IndexKey[], depth: number): void {
  const key = keys[depth]
  if (!node.branches || !key) {
    const at = node.stubs.lastIndexOf(stub, placeAfter(node.stubs, stub) - 1)
    if (at >= 0) node.stubs.splice(at, 1)
  } else {
    const branch = node.branches.get(key.probe.name)
    const child = branch?.children.get(key.value)
    if (!branch || !child) return
    removeFrom(child, stub, keys, depth + 1)
    if (!child.branches && child.stubs.length === 0) branch.children.delete(key.value)
    if (branch.children.size === 0) node.branches.delete(key.probe.name)
  }
  if (node.branches?.size === 0 && node.stubs.length <= 1) node.branches = undefined
}

/** Adds to `lists` the stubs of every node that the request leads to. */
function collect<T>(node: Node<T>, request: MockRequest, lists: T[][]): T[][] {
  if (node.stubs.length > 0) lists.push(node.stubs)
  if (!node.branches) return lists
  for (const { probe, children } of node.branches.values()) {
    const reading = probe.read(request)
    if (typeof reading === 'string') {
      const child = children.get(reading)
      if (child) collect(child, request, lists)
      continue
    }
    const [fewer, more] = reading.size < children.size ? [reading, children] : [children, reading]
    for (const value of fewer.keys()) if (more.has(value)) collect(children.get(value) as Node<T>, request, lists)
  }
  return lists
}

/** The best of the stubs that `places` point at, whose place then moves on. */
function takeBest<T extends Indexable>(lists: readonly T[][], places: number[]): T | undefined {
  let best: T | undefined
  let from = 0
  for (let index = 0; index < lists.length; index++) {
    const place = places[index] as number
    const stub = place < 0 ? undefined : lists[index]?.[place]
    if (stub && (!best || beats(stub, best))) {
      best = stub
      from = index
    }
  }
  if (best) places[from] = (places[from] as number) - 1
  return best
}

/** The place of the first stub that beats this one. */
function placeAfter<T extends Indexable>(stubs: readonly T[], stub: T): number {
  let low = 0
  let high = stubs.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (beats(stubs[middle] as T, stub)) high = middle
    else low = middle + 1
  }
  return low
}

function beats(stub: Indexable, other: Indexable): boolean {
  return stub.priority === other.priority ? stub.age > other.age : stub.priority < other.priority
}
