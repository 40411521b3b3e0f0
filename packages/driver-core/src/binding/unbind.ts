import { isPromise } from "@plugbus/revocable";
import type { Steps } from "../async/steps.js";
import type { Link } from "../links/link.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import type { Binding } from "./binding.js";

/** Unbinds a device when its turn comes; with `only`, just if that driver has it then. */
export function* unbindDevice(device: DeviceNode, errors: unknown[], only?: DriverNode): Steps {
  const turn = device.turns.take();
  if (turn) {
    if (!only || device.driver === only) device.binding?.abort();
    if (!only) device.unbindsQueued++;
    yield turn;
    if (!only) device.unbindsQueued--;
  }
  try {
    const { binding } = device;
    if (binding && (!only || binding.driver === only)) yield* releaseDriver(binding, errors);
  } finally {
    device.turns.end();
  }
}

/** Runs in the device's turn. Failures go to `errors` and stop nothing. */
export function* releaseDriver(binding: Binding, errors: unknown[]): Steps {
  const { device, driver } = binding;
  device.state = "unbinding";
  if (device.consumerLinks) yield* unbindConsumers(device.consumerLinks, errors);
  driver.bus.notify("unbind-driver", device);
  yield* binding.stop(errors);
  try {
    const removing = binding.call("remove");
    if (isPromise(removing)) yield removing;
  } catch (error) {
    binding.fail("remove", error, errors);
  }
  yield* binding.close(errors);
  dissolve(binding);
  for (const link of device.consumerLinks ?? []) link.expire("supplier");
  driver.bus.notify("unbound-driver", device);
  device.core.uevents.send(device, "unbind");
}

/** The last step of both unbind and a failed probe. */
export function dissolve(binding: Binding): void {
  const { device } = binding;
  binding.driver.bindings.delete(binding);
  binding.state = undefined;
  device.binding = undefined;
  device.state = "unbound";
  for (const link of device.supplierLinks ?? []) link.expire("consumer");
}

function* unbindConsumers(links: Iterable<Link>, errors: unknown[]): Steps {
  for (const link of links) {
    const { consumer } = link;
    while (link.managed && consumer.binding) {
      if (consumer.turns.busy) {
        // Joining the consumer's queue could deadlock if the link went and came back reversed.
        consumer.binding.abort();
        yield consumer.turns.ended();
      } else {
        yield unbindDevice(consumer, errors);
      }
    }
  }
}
