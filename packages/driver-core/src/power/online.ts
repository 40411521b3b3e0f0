import { wait, type Steps } from "../async/steps.js";
import { KernelError } from "../errors.js";
import type { DeviceNode } from "../model/device-node.js";

export function canGoOffline({ bus }: DeviceNode): boolean {
  return bus?.type.online !== undefined && bus.type.offline !== undefined;
}

export function* setOnline(device: DeviceNode, online: boolean): Steps {
  const evidence = { device: device.name };
  yield* wait(device.turns.take());
  try {
    if (device.dead) throw new KernelError("ENODEV", `${device.name} has gone`, evidence);
    if (device.online === online) return;
    if (!canGoOffline(device)) {
      throw new KernelError("EPERM", `${device.name} cannot go offline`, evidence);
    }
    for (const below of online ? [] : device.core.devices(device.children)) {
      if (below.online && canGoOffline(below)) {
        throw new KernelError("EBUSY", `${below.name} is still online`, evidence);
      }
    }
    const action = online ? "online" : "offline";
    yield* wait(device.bus?.type[action]?.(device));
    device.online = online;
    device.core.uevents.send(device, action);
  } finally {
    device.turns.end();
  }
}
