import { wait, type Steps } from "../async/steps.js";
import type { DeviceNode } from "../model/device-node.js";

function isDue(device: DeviceNode): boolean {
  if (device.synced || device.dead || device.core.booting) return false;
  if (device.state !== "bound" || !device.binding?.has("syncState")) return false;
  for (const { managed, consumer } of device.consumerLinks ?? []) {
    if (managed && consumer.state !== "bound") return false;
  }
  return true;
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
