import type { DeviceInfo, Kernel } from "@plugbus/driver-core";
import { eisaBus } from "@plugbus/eisa-bus";
import { isaPnpCards } from "@plugbus/isapnp-protocol";
import type { MachineDescription } from "@plugbus/machine-description";
import { pcResources } from "@plugbus/pc-resources";
import { pnpLayer } from "@plugbus/pnp-core";
import { hexBytes, IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import type { VirtualPc } from "@plugbus/virtual-pc";
import type { DeviceSummary } from "./machine.js";

type BusFacts = Partial<Pick<DeviceSummary, "ids" | "title" | "resources" | "problem">>;

const plainResource = ({ kind, start, size }: Resource): Resource => ({ kind, start, size });

/** What only a device's own bus knows, by the device's path. */
function busFacts(kernel: Kernel): Map<string, BusFacts> {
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
  for (const { path, name, data } of kernel.find(eisaBus)?.bus.devices() ?? []) {
    const lines = claimedBy(kernel, name, "eisa").filter(({ kind }) => kind !== "io");
    facts.set(path, {
      ids: [data.id],
      title: data.name,
      resources: [...data.regions.map(plainResource), ...lines],
    });
  }
  return facts;
}

function claimedBy(kernel: Kernel, name: string, bus: string): Resource[] {
  const driver = kernel.findBus(bus)?.findDevice(name)?.driver;
  if (!driver) return [];
  return kernel
    .get(pcResources)
    .holdings()
    .filter(({ device }) => device === name)
    .map(plainResource);
}

export function summariseDevices(kernel: Kernel): DeviceSummary[] {
  const all = kernel.describeDevices();
  const facts = busFacts(kernel);
  const nodes = new Map<string | null, string[]>();
  for (const { parent, node } of all)
    if (node !== null) nodes.set(parent, [...(nodes.get(parent) ?? []), node]);
  // An EISA root is where slots hang, not a device that anyone fitted.
  const isRoot = ({ bus, name }: DeviceInfo): boolean =>
    bus === "platform" && /^eisa\.\d+$/.test(name);

  return all.flatMap((device) => {
    const { bus, name, driver, path, error, deferred } = device;
    if (bus === null || isRoot(device)) return [];
    const own = facts.get(path) ?? { resources: claimedBy(kernel, name, bus) };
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

function indistinguishableCards(pc: VirtualPc, { isapnp }: MachineDescription): string[] {
  const plugged = new Set(pc.cards().flatMap((card) => (card.plugged ? [card.label] : [])));
  const firstWith = new Map<string, string>();
  return isapnp.flatMap(({ label, rom }) => {
    if (!plugged.has(label)) return [];
    const identifier = hexBytes(rom.subarray(0, IDENTIFIER_LENGTH));
    const twin = firstWith.get(identifier);
    if (twin !== undefined)
      return [
        `${twin} and ${label} have the same id and serial number, so they answer as one card`,
      ];
    firstWith.set(identifier, label);
    return [];
  });
}

export function cardFaults(
  kernel: Kernel,
  pc: VirtualPc,
  description: MachineDescription,
): string[] {
  const damaged = (kernel.find(isaPnpCards)?.damaged ?? []).map(({ csn, id, problem }) => {
    const entry = description.isapnp.find(({ label }) => pc.isaPnpCard(label).csn === csn);
    return `${entry?.source ?? `card ${csn}`} (${id}) is damaged and left out: ${problem}`;
  });
  // A device that its owner skips, or that its BIOS keeps switched off, is as it is meant to be.
  const unconfigured = (kernel.find(pnpLayer)?.devices ?? []).flatMap(
    ({ name, ids, problem, wishes, capabilities }) =>
      problem === undefined || wishes.skip || !capabilities.write
        ? []
        : [`${name} (${ids[0] ?? ""}) is left unconfigured: ${problem}`],
  );
  return [...damaged, ...indistinguishableCards(pc, description), ...unconfigured];
}
