import { KernelError } from "@plugbus/driver-core";
import type { DeviceConfiguration, PnpDeviceSpec, Setting } from "@plugbus/pnp-core";
import {
  BiosNodeFlag,
  BiosNodeOffset,
  descriptorOfTag,
  formatResource,
  readBiosNode,
  writeAllocated,
} from "@plugbus/pnp-format";
import type { BiosNode, Resource } from "@plugbus/pnp-format";
import type { BiosConfiguration, PnpBios } from "../calls/bios.js";

/** A BIOS that has switched a range off may leave it one unit long at address 0. */
function isOn({ kind, start, size }: Resource): boolean {
  return kind === "io" || kind === "mem" ? size > (start === 0 ? 1 : 0) : size > 0;
}

/** What a node is set to; nothing if it is switched off. */
export function settingsOfNode({ allocated, resources }: BiosNode): Setting[] {
  if (!resources.some(isOn)) return [];
  const descriptors = allocated.flatMap((tag) => descriptorOfTag(tag) ?? []);
  return resources.map((resource, position): Setting => {
    const descriptor = descriptors[position];
    return descriptor?.kind === "io" ? { ...resource, decode: descriptor.decode } : resource;
  });
}

/** A node has no bit for being active, so that is inferred from what it holds. */
function configurationOf(node: BiosNode): DeviceConfiguration {
  const settings = settingsOfNode(node);
  return { active: settings.length > 0, settings };
}

function isResource(setting: Setting): setting is Setting & Resource {
  return setting.kind !== "bus";
}

function requireSlots(node: Uint8Array, resources: readonly Resource[]): void {
  const slots = { io: 0, mem: 0, irq: 0, dma: 0 };
  for (const { kind } of readBiosNode(node).resources) slots[kind]++;
  const resource = resources.find(({ kind, size }) => slots[kind]-- <= 0 && size > 0);
  if (!resource) return;
  throw new KernelError("EINVAL", `the node has no descriptor for ${formatResource(resource)}`);
}

/** How the PnP layer sees a node that was read from the configuration `source`. */
export function deviceOfNode(
  bios: PnpBios,
  handle: number,
  node: BiosNode,
  source: BiosConfiguration,
): PnpDeviceSpec {
  const has = (flag: keyof typeof BiosNodeFlag): boolean => (node.flags & BiosNodeFlag[flag]) !== 0;
  const configuration = configurationOf(node);
  const changesNow = has("dynamic") && source === "current";
  const keepsSettings = !(has("dynamic") && has("dynamicOnly"));

  function write(which: BiosConfiguration, settings: readonly Setting[]): void {
    const { bytes } = bios.getNode(handle, which);
    const resources = settings.filter(isResource);
    requireSlots(bytes, resources);
    bios.setNode(handle, writeAllocated(bytes, resources, BiosNodeOffset.data), which);
  }

  return {
    number: handle,
    ids: node.ids,
    description: node.name,
    options: node.options,
    configuration,
    configurable: !has("cannotConfigure"),
    removable: has("removable") || has("dock"),
    control: {
      get: changesNow
        ? () => configurationOf(readBiosNode(bios.getNode(handle, "current").bytes))
        : () => configuration,
      set: changesNow ? (settings) => write("current", settings) : undefined,
      disable: changesNow && !has("cannotDisable") ? () => write("current", []) : undefined,
      setNextBoot: keepsSettings ? (settings) => write("nextBoot", settings) : undefined,
    },
  };
}
