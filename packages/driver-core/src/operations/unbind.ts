import { isPromise } from "@plugbus/revocable";
import type { Steps } from "../base/steps.js";
import type { Binding } from "../model/binding.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Link } from "../model/link.js";
import { Phase } from "../scope/phase.js";
import type { DeferredProbes } from "./deferred.js";

// Each of these runs to its end whatever fails, and adds the failures to `errors`.

/** Unbinds a device at a user's request, from whichever driver has it when its turn comes. */
export function* unbindDevice(
  deferred: DeferredProbes,
  device: DeviceNode,
  errors: unknown[],
): Steps {
  const { lifecycle } = device;
  const turn = device.model.runtime.scheduler.lock(lifecycle);
  if (turn) {
    lifecycle.unbindQueued();
    yield turn;
    lifecycle.unbindDequeued();
  }
  try {
    const { binding } = lifecycle;
    if (binding) yield releaseDriver(binding, errors);
    // A retry that was scheduled before this request must not bind the device again.
    if (turn ?? binding ?? deferred.isDue(device)) deferred.forget(device);
  } finally {
    lifecycle.unlock();
  }
}

/** Ends one binding, unless it has ended by the time that its device's turn comes. */
export function* endBinding(binding: Binding, errors: unknown[]): Steps {
  const { lifecycle } = binding.device;
  if (lifecycle.binding !== binding) return;
  const turn = binding.runtime.scheduler.lock(lifecycle);
  if (turn) {
    binding.abort();
    yield turn;
  }
  try {
    if (lifecycle.binding === binding) yield releaseDriver(binding, errors);
  } finally {
    lifecycle.unlock();
  }
}

/** The unbind itself. The caller holds the device's lock. */
export function* releaseDriver(binding: Binding, errors: unknown[]): Steps {
  const { device, driver } = binding;
  const { lifecycle, consumerLinks } = device;
  lifecycle.startUnbind();
  // A consumer's teardown may link another device to this one.
  while (consumerLinks?.find(({ holdsSupplier }) => holdsSupplier)) {
    for (const link of consumerLinks.toArray()) yield unbindConsumer(link, errors);
  }
  driver.bus.notify("unbind-driver", device);
  const stopping = binding.stop(errors);
  if (stopping) yield stopping;
  binding.advanceTo(Phase.removing);
  try {
    const removing = binding.call("remove");
    if (isPromise(removing)) yield removing;
  } catch (error) {
    binding.report("remove", error, errors);
  }
  const closing = binding.close(errors);
  if (closing) yield closing;
  detach(binding);
  if (device.consumerLinks?.size) {
    for (const link of device.consumerLinks.toArray()) link.expire("supplier");
  }
  driver.bus.notify("unbound-driver", device, "unbind");
}

/** The last step of both an unbind and a failed probe. */
export function detach(binding: Binding): void {
  const { lifecycle, supplierLinks } = binding.device;
  binding.driver.lifecycle.detach(binding);
  binding.state = undefined;
  lifecycle.detach();
  if (supplierLinks?.size) for (const link of supplierLinks.toArray()) link.expire("consumer");
}

function* unbindConsumer(link: Link, errors: unknown[]): Steps {
  const { lifecycle, model } = link.consumer;
  while (link.holdsSupplier && lifecycle.binding) {
    const { binding } = lifecycle;
    if (!lifecycle.locked) {
      yield endBinding(binding, errors);
      return;
    }
    // Queueing for the consumer's lock could deadlock, if the link went and came back reversed.
    const changed = lifecycle.watch();
    binding.abort();
    yield changed;
    // The consumer has been told to stop, so it must, even though this no longer waits for it.
    if (!(link.holdsSupplier as boolean)) model.runtime.scheduler.start(endBinding(binding, []));
  }
}
