/* eslint-disable @typescript-eslint/only-throw-error -- a Postponement is thrown without a stack */
import { addLink, type LinkOptions } from "../links/link.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Service } from "../scope/services.js";
import { Binding } from "./binding.js";
import { Postponement } from "./deferred.js";

const UNTIL_UNBIND: LinkOptions = { autoremove: "consumer" };

export function requireSupplier(
  binding: Binding,
  supplier: DeviceNode,
  options: LinkOptions = {},
): void {
  addLink(binding.device, supplier, options);
  if (supplier.state !== "bound") throw Postponement.forSupplier(supplier);
}

export function requireService<T>(binding: Binding, service: Service<T>): T {
  const { core, device } = binding;
  const { name } = service;
  if (service.create) core.services.find(service);
  const offer = core.services.offerOf(name);
  if (offer?.provider === binding) return offer.instance as T;
  if (!offer?.provider.ready) throw Postponement.forService(name);

  if (offer.provider instanceof Binding) addLink(device, offer.provider.device, UNTIL_UNBIND);
  offer.users.add(binding);
  binding.add(`use of ${name}`, () => {
    offer.users.delete(binding);
    if (core.services.available(name) === offer) return;
    // The service is why this binding ends, so the device waits for the next provider.
    core.deferred.add(device, binding.driver, Postponement.forService(name));
  });
  return offer.instance as T;
}
