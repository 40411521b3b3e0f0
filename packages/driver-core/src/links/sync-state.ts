import { wait, type Steps } from "../async/steps.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Link } from "./link.js";

function holdsBack({ managed, consumer }: Link): boolean {
  return managed && consumer.state !== "bound";
}

function isDue(device: DeviceNode): boolean {
  if (device.synced || device.dead || device.core.booting) return false;
  if (device.state !== "bound" || !device.binding?.has("syncState")) return false;
  // Going through all the links at each consumer's bind would take quadratic time.
  const awaited = device.linksAwaited ?? [];
  for (let link = awaited.at(-1); link; link = awaited.at(-1)) {
    if (holdsBack(link)) return false;
    awaited.pop();
  }
  device.linksAwaited = [...(device.consumerLinks ?? [])].filter(holdsBack);
  return device.linksAwaited.length === 0;
}

/** Queues the device's `syncState` callback if all its consumers are bound. */
export function syncWhenDue(device: DeviceNode): void {
  if (!isDue(device)) return;
  const { scheduler } = device.core;
  scheduler.later(() => scheduler.start(sync(device)));
}

function* sync(device: DeviceNode): Steps {
  yield* wait(device.turns.take());
  try {
    if (!isDue(device)) return;
    device.synced = true;
    yield* wait(device.binding?.call("syncState"));
  } catch (error) {
    device.binding?.fail("syncState", error, []);
  } finally {
    device.turns.end();
  }
}
