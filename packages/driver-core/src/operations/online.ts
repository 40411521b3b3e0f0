import { KernelError, toKernelError } from "../base/errors.js";
import { wait, type Steps } from "../base/steps.js";
import type { DeviceNode } from "../model/device-node.js";
import { Call, type CallOwner } from "../scheduling/calls.js";

export function* setOnline(kernel: CallOwner, device: DeviceNode, online: boolean): Steps {
  const { model, lifecycle, name } = device;
  const evidence = { device: name };
  yield* wait(model.runtime.scheduler.lock(lifecycle));
  try {
    if (device.isLeaving) throw new KernelError("ENODEV", `${name} has gone`, evidence);
    if (device.online === online) return;
    if (!device.canGoOffline) throw new KernelError("EPERM", `${name} cannot go offline`, evidence);
    for (const below of online ? [] : model.devices(device.children)) {
      if (below.online && below.canGoOffline) {
        throw new KernelError("EBUSY", `${below.name} is still online`, evidence);
      }
    }
    const action = online ? "online" : "offline";
    const call = new Call(kernel, "transition", `${action} of ${name}`);
    yield* wait(model.runtime.calls.run(call, () => device.bus?.type[action]?.(device)));
    lifecycle.wentOnline(online);
    model.uevents.send(device, action);
  } catch (error) {
    throw toKernelError(error);
  } finally {
    lifecycle.unlock();
  }
}
