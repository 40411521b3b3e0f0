import type { Binding } from "./binding.js";
import type { DeviceNode } from "./device-node.js";

function* dependenciesOf(device: DeviceNode): Generator<DeviceNode, void> {
  if (device.parent) yield device.parent;
  for (const link of device.supplierLinks?.values() ?? []) yield link.supplier;
}

function* dependentsOf(device: DeviceNode): Generator<DeviceNode, void> {
  yield* device.childrenBySlot?.values() ?? [];
  for (const link of device.consumerLinks?.values() ?? []) yield link.consumer;
}

/**
 * A breadth-first search that pauses after each edge. It returns the path from the goal back to the
 * start.
 */
function* search(
  start: DeviceNode,
  goal: DeviceNode,
  neighbours: (device: DeviceNode) => Iterable<DeviceNode>,
): Generator<void, DeviceNode[] | undefined> {
  const cameFrom = new Map<DeviceNode, DeviceNode | undefined>([[start, undefined]]);
  for (const device of cameFrom.keys()) {
    if (device === goal) {
      const path = [];
      for (let at: DeviceNode | undefined = goal; at; at = cameFrom.get(at)) path.push(at);
      return path;
    }
    for (const next of neighbours(device)) {
      if (!cameFrom.has(next)) cameFrom.set(next, device);
      yield;
    }
  }
  return undefined;
}

/** A quick test that rules out the common case: no ancestor is the target or has a supplier. */
function mayDependOn(device: DeviceNode, target: DeviceNode): boolean {
  for (let at: DeviceNode | undefined = device; at; at = at.parent) {
    if (at === target || at.supplierLinks?.size) return true;
  }
  return false;
}

/**
 * The chain of parents and suppliers by which `from` depends on `to`, if there is one. Searching
 * from both ends in step costs only the smaller side, in whichever order a long chain is linked.
 */
export function dependencyPath(from: DeviceNode, to: DeviceNode): DeviceNode[] | undefined {
  if (from === to) return [from];
  const hasDependents = Boolean(to.childrenBySlot?.size) || Boolean(to.consumerLinks?.size);
  if (!hasDependents || !mayDependOn(from, to)) return undefined;

  const upward = search(from, to, dependenciesOf);
  const downward = search(to, from, dependentsOf);
  for (;;) {
    const up = upward.next();
    if (up.done) return up.value?.reverse();
    const down = downward.next();
    if (down.done) return down.value;
  }
}

/**
 * The bindings of these devices in the order in which their probes ended, except that each comes
 * after those of its ancestors and its suppliers.
 */
export function bindingOrder(devices: Iterable<DeviceNode>): Binding[] {
  const bindings = [...devices].flatMap(({ binding }) => binding ?? []);
  const inProbeOrder = bindings.sort((a, b) => a.boundAt - b.boundAt).map(({ device }) => device);
  return dependenciesFirst(inProbeOrder).flatMap(({ binding }) => binding ?? []);
}

function dependenciesFirst(devices: readonly DeviceNode[]): DeviceNode[] {
  const order: DeviceNode[] = [];
  const seen = new Set<DeviceNode>();
  const stack: { device: DeviceNode; dependencies: Iterator<DeviceNode, void> }[] = [];
  const visit = (device: DeviceNode): void => {
    if (!seen.has(device)) stack.push({ device, dependencies: dependenciesOf(device) });
    seen.add(device);
  };
  for (const device of devices) {
    visit(device);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.dependencies.next();
      if (next.done) {
        order.push(top.device);
        stack.pop();
      } else {
        visit(next.value);
      }
    }
  }
  return order;
}
