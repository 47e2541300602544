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

/** A stub that is alone on its way stands in the trie itself: each object between would be a miss in the processor's cache. */
type Node<T> = T | Fork<T>

class Fork<T> {
  /** The stubs whose keys end here. The best comes last, which is where a new stub usually goes. */
  readonly stubs: T[] = []
  /** By the probe's name. */
  readonly branches = new Map<string, Branch<T>>()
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
  #root: Node<T> | undefined

  add(stub: T): void {
    this.#root = this.#root ? addTo(this.#root, { stub, keys: stub.pattern.keys() }, 0) : stub
  }

  remove(stub: T): void {
    this.#root = removeFrom(this.#root, { stub, keys: stub.pattern.keys() }, 0)
  }

  /** The best stub that matches and that `accept` takes. It is asked only about stubs that match, best first. */
  find(request: MockRequest, services: InnerServices, accept: (stub: T) => boolean): T | undefined {
    const lists = collect(this.#root, request, [])
    const places = lists.map((stubs) => stubs.length - 1)
    for (let stub = takeBest(lists, places); stub; stub = takeBest(lists, places)) {
      if (stub.pattern.matches(request, services) && accept(stub)) return stub
    }
    return undefined
  }
}

interface Keyed<T> {
  stub: T
  keys: readonly IndexKey[]
}

/**
 * Gives what is to stand in the node's place.
 * @param pushed The stub that was alone where this one arrived, and goes down with it until their keys differ.
 */
function addTo<T extends Indexable>(
  node: Node<T> | undefined,
  added: Keyed<T>,
  depth: number,
  pushed?: Keyed<T>,
): Node<T> {
  if (!node) return added.stub
  if (node instanceof Fork) return addToFork(node, added, depth)
  const neighbour = pushed ?? { stub: node, keys: node.pattern.keys() }
  return addToFork(addToFork(new Fork<T>(), neighbour, depth), added, depth, neighbour)
}

function addToFork<T extends Indexable>(fork: Fork<T>, added: Keyed<T>, depth: number, pushed?: Keyed<T>): Fork<T> {
  const key = added.keys[depth]
  if (!key) {
    fork.stubs.splice(placeAfter(fork.stubs, added.stub), 0, added.stub)
    return fork
  }
  const { probe, value } = key
  const branch = fork.branches.get(probe.name) ?? { probe, children: new Map<string, Node<T>>() }
  fork.branches.set(probe.name, branch)
  branch.children.set(value, addTo(branch.children.get(value), added, depth + 1, pushed))
  return fork
}

/** Gives what is left of the node, without the branches that are left empty. */
function removeFrom<T extends Indexable>(
  node: Node<T> | undefined,
  removed: Keyed<T>,
  depth: number,
): Node<T> | undefined {
  if (!(node instanceof Fork)) return node === removed.stub ? undefined : node
  const { stubs, branches } = node
  const key = removed.keys[depth]
  const branch = key && branches.get(key.probe.name)
  if (!key) {
    const at = stubs.lastIndexOf(removed.stub, placeAfter(stubs, removed.stub) - 1)
    if (at >= 0) stubs.splice(at, 1)
  } else if (branch) {
    const child = removeFrom(branch.children.get(key.value), removed, depth + 1)
    if (child) branch.children.set(key.value, child)
    else branch.children.delete(key.value)
    if (branch.children.size === 0) branches.delete(key.probe.name)
  }
  return branches.size === 0 && stubs.length <= 1 ? stubs[0] : node
}

/** Adds to `lists` the stubs of every node that the request leads to. */
function collect<T>(node: Node<T> | undefined, request: MockRequest, lists: T[][]): T[][] {
  if (!(node instanceof Fork)) {
    if (node) lists.push([node])
    return lists
  }
  if (node.stubs.length > 0) lists.push(node.stubs)
  for (const { probe, children } of node.branches.values()) {
    const reading = probe.read(request)
    if (typeof reading === 'string') {
      collect(children.get(reading), request, lists)
      continue
    }
    const [fewer, more] = reading.size < children.size ? [reading, children] : [children, reading]
    for (const value of fewer.keys()) if (more.has(value)) collect(children.get(value), request, lists)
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
