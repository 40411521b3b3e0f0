import type { SmallSet } from "../base/small-set.js";
import type { DeviceNode } from "./device-node.js";
import type { DeviceState } from "./device.js";
import type { Link, LinkState } from "./link.js";
import type { Model } from "./model.js";

export interface LinkInfo {
  /** The name and path of the device at the other end. */
  readonly name: string;
  readonly path: string;
  readonly state: LinkState;
}

/** A device as plain data. */
export interface DeviceInfo {
  readonly name: string;
  /** Below /sys. It is unique, and `parent` refers to it. */
  readonly path: string;
  readonly parent: string | null;
  /** How many ancestors it has. */
  readonly depth: number;
  readonly bus: string | null;
  readonly class: string | null;
  readonly driver: string | null;
  readonly state: DeviceState;
  /** Its node, such as `/dev/ttyS0`. */
  readonly node: string | null;
  /** Why its probe waits; empty if no reason was given, and null if it does not. */
  readonly deferred: string | null;
  /** Why its last probe failed. */
  readonly error: string | null;
  readonly suppliers: readonly LinkInfo[];
  readonly consumers: readonly LinkInfo[];
}

export function describeDevices(model: Model): DeviceInfo[] {
  const described = new Map<DeviceNode | undefined, DeviceInfo>();
  for (const device of model.devices()) {
    const parent = described.get(device.parent);
    const error = device.probeError;
    described.set(device, {
      name: device.name,
      path: `${parent?.path ?? "/devices"}/${device.slot}`,
      parent: parent?.path ?? null,
      depth: parent ? parent.depth + 1 : 0,
      bus: device.bus?.name ?? null,
      class: device.bus ? null : (device.subsystemName ?? null),
      driver: device.driver?.name ?? null,
      state: device.state,
      node: device.options.number ? `/dev/${device.nodeName}` : null,
      deferred: model.operations.deferralOf(device)?.reason ?? null,
      error: error ? `${error.code}: ${error.message}` : null,
      suppliers: describeLinks(device.supplierLinks, "supplier"),
      consumers: describeLinks(device.consumerLinks, "consumer"),
    });
  }
  return [...described.values()];
}

function describeLinks(
  links: SmallSet<Link> | undefined,
  end: "supplier" | "consumer",
): LinkInfo[] {
  return (links?.toArray() ?? []).map((link) => ({
    name: link[end].name,
    path: link[end].path,
    state: link.state,
  }));
}
