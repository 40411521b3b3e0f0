import type { DeviceInfo, Kernel } from "@plugbus/driver-core";
import { eisaBus } from "@plugbus/eisa-bus";
import { pcResources } from "@plugbus/pc-resources";
import { pnpLayer } from "@plugbus/pnp-core";
import { plainResource, type Resource } from "@plugbus/pnp-format";
import type { DeviceSummary } from "./machine.js";

type BusFacts = Partial<Pick<DeviceSummary, "ids" | "title" | "resources" | "problem">>;

type Claims = ReadonlyMap<string, readonly Resource[]>;

/** What only a device's own bus knows, by the device's path. */
function busFacts(kernel: Kernel, claims: Claims): Map<string, BusFacts> {
  const facts = new Map<string, BusFacts>();
  for (const { node, ids, description, active, resources, problem } of kernel.find(pnpLayer)
    ?.devices ?? []) {
    const used = active ? resources.map(plainResource) : [];
    facts.set(node.path, {
      ids,
      title: description,
      resources: used,
      ...(problem !== undefined && { problem }),
    });
  }
  for (const { path, data } of kernel.find(eisaBus)?.bus.devices() ?? []) {
    const lines = (claims.get(path) ?? []).filter(({ kind }) => kind !== "io");
    facts.set(path, {
      ids: [data.id],
      title: data.name,
      resources: [...data.regions.map(plainResource), ...lines],
    });
  }
  return facts;
}

/** What drivers have claimed, by path, since a name such as `00:01` occurs on several buses. */
function claimsByDevice(kernel: Kernel): Claims {
  const claims = new Map<string, Resource[]>();
  for (const holding of kernel.get(pcResources).holdings()) {
    if (holding.devicePath === undefined) continue;
    const own = claims.get(holding.devicePath) ?? [];
    own.push(plainResource(holding));
    claims.set(holding.devicePath, own);
  }
  return claims;
}

export function summariseDevices(kernel: Kernel): DeviceSummary[] {
  const all = kernel.describeDevices();
  const claims = claimsByDevice(kernel);
  const facts = busFacts(kernel, claims);
  const nodes = new Map<string | null, string[]>();
  for (const { parent, node } of all)
    if (node !== null) nodes.set(parent, [...(nodes.get(parent) ?? []), node]);
  // An EISA root is only the parent of the slots, so it is not listed as a device.
  const isRoot = ({ bus, name }: DeviceInfo): boolean =>
    bus === "platform" && /^eisa\.\d+$/.test(name);

  return all.flatMap((device) => {
    const { bus, name, driver, path, error, deferred } = device;
    if (bus === null || isRoot(device)) return [];
    const own = facts.get(path) ?? { resources: driver === null ? [] : (claims.get(path) ?? []) };
    const problem = driver === null ? (deferred === null ? error : `deferred: ${deferred}`) : null;
    return [
      {
        bus,
        name,
        ids: [],
        driver,
        resources: [],
        title: "",
        path,
        nodes: nodes.get(path) ?? [],
        problem,
        ...own,
      },
    ];
  });
}
