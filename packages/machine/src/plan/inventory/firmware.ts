import type { AcpiDescription, PnpBiosDescription } from "@plugbus/machine-description";
import { standardDeviceName } from "@plugbus/pnp-core";
import {
  BiosNodeFlag,
  descriptorOfTag,
  hexDigits,
  normalizePnpId,
  printable,
  readAcpiOptions,
  readAcpiResources,
  readBiosNode,
  type DeviceOptions,
} from "@plugbus/pnp-format";
import type { Claim } from "@plugbus/resource-solver";
import type { Part } from "./part.js";

interface FirmwareDevice extends Pick<Part, "ids" | "address" | "wishes" | "holds"> {
  readonly number: number;
  readonly ownName: string;
  readonly options: DeviceOptions | undefined;
  readonly canBeSet: boolean;
  readonly canBeDisabled: boolean;
}

export function titleOf(ownName: string, ids: readonly string[]): string | undefined {
  return printable(ownName) || ids.map(standardDeviceName).find((name) => name !== undefined);
}

export function biosParts({ nodes, dock }: PnpBiosDescription): Part[] {
  return nodes.flatMap((entry, index) => {
    const node = readBiosNode(entry.bytes);
    const has = (flag: keyof typeof BiosNodeFlag): boolean =>
      (node.flags & BiosNodeFlag[flag]) !== 0;
    if (entry.fails?.get !== undefined || (has("dock") && dock?.plugged === false)) return [];
    const descriptors = node.allocated.flatMap((tag) => descriptorOfTag(tag) ?? []);
    const holds = node.resources.map((resource, position): Claim => {
      const descriptor = descriptors[position];
      const isRange = resource.kind === "io" || resource.kind === "mem";
      // A BIOS that has switched a range off may leave it one unit long at address 0.
      if (isRange && resource.start === 0 && resource.size === 1) return { ...resource, size: 0 };
      return descriptor?.kind === "io" ? { ...resource, decode: descriptor.decode } : resource;
    });
    return partOf({
      number: node.handle,
      ids: node.ids,
      ownName: node.name,
      address: { section: "pnpbios", index, logical: null },
      wishes: entry,
      holds,
      options: node.options,
      canBeSet: !has("cannotConfigure") && entry.fails?.set === undefined,
      canBeDisabled: !has("cannotDisable"),
    });
  });
}

export function acpiParts({ devices }: AcpiDescription): Part[] {
  let number = 0;
  return devices.flatMap((entry, index) => {
    const ids = entry.ids.flatMap((id) => normalizePnpId(id) ?? []);
    if (!entry.present || ids.length === 0) return [];
    const { resources, rewritable } = readAcpiResources(entry.crs);
    const has = (method: "_STA" | "_SRS" | "_DIS"): boolean =>
      entry.methods.includes(method) && !entry.fails.includes(method);
    return partOf({
      number: number++,
      ids,
      ownName: entry.name ?? "",
      address: { section: "acpi", index, logical: null },
      wishes: entry,
      holds: (entry.enabled ? resources : []).flatMap(({ kind, window, ...claim }) =>
        kind === "bus" || window ? [] : { kind, ...claim },
      ),
      options: entry.prs && readAcpiOptions(entry.prs).options,
      canBeSet: has("_SRS") && has("_STA") && rewritable,
      canBeDisabled: has("_DIS"),
    });
  });
}

function partOf(device: FirmwareDevice): Part {
  const { ids, address, wishes, holds, options, canBeSet } = device;
  const [id = ""] = ids;
  const name = `00:${hexDigits(device.number, 2)}`;
  const title = titleOf(device.ownName, ids);
  const label = title === undefined ? `${id} (${name})` : `${title} (${id}, ${name})`;
  const offersSettings = options !== undefined && options.entries.length > 0;
  const isOn = holds.some(({ size }) => size > 0);
  const part = { name, label, title: title ?? "board device", ids, address, wishes, holds };
  if (offersSettings && !canBeSet && !isOn) {
    const reason = `${label} is switched off, and the firmware offers no way to set it`;
    return { ...part, options: null, absence: { status: "off", reason } };
  }
  return {
    ...part,
    options: offersSettings && canBeSet ? options : null,
    staysOn: isOn && !device.canBeDisabled,
  };
}
