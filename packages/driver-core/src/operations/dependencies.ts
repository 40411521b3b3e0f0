/* eslint-disable @typescript-eslint/only-throw-error -- a ProbeDefer is thrown without a stack */
import { Binding } from "../model/binding.js";
import type { DeviceNode } from "../model/device-node.js";
import { addLink, type LinkOptions } from "../model/link.js";
import { ProbeDefer, type DeferredProbes } from "./deferred.js";

const UNTIL_UNBIND: LinkOptions = { autoremove: "consumer" };

export function requireSupplier(
  device: DeviceNode,
  supplier: DeviceNode,
  options: LinkOptions,
): void {
  addLink(device, supplier, options);
  if (supplier.state !== "bound") throw ProbeDefer.forSupplier(supplier);
}

/** Gives the instance of a service, and makes the binding follow its provider from now on. */
export function requireService(deferred: DeferredProbes, binding: Binding, name: string): unknown {
  const { device, runtime } = binding;
  const offer = runtime.services.offerOf(name);
  if (offer?.provider === binding) return offer.instance;
  const supplier = offer?.provider instanceof Binding ? offer.provider.device : undefined;
  if (!offer?.provider.isReady || supplier?.isLeaving) throw ProbeDefer.forService(name);

  if (supplier) addLink(device, supplier, UNTIL_UNBIND);
  offer.consumers.add(binding);
  binding.add(`use of ${name}`, () => {
    offer.consumers.delete(binding);
    if (runtime.services.readyOffer(name) !== offer) {
      // The provider has gone or is going, so the device waits for the next one.
      deferred.add(device, binding.driver, ProbeDefer.forService(name));
    } else if (device.state === "probing") {
      deferred.addFailed(device, name);
    }
  });
  return offer.instance;
}
