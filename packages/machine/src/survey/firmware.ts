import { pnpAcpi } from "@plugbus/acpi-protocol";
import type { Kernel } from "@plugbus/driver-core";
import type {
  AcpiDeviceEntry,
  BiosNodeEntry,
  DeviceAddress,
  MachineDescription,
} from "@plugbus/machine-description";
import { standardDeviceName, wiredSettings, type PnpDevice, type Setting } from "@plugbus/pnp-core";
import {
  BiosFunction,
  BiosNodeFlag,
  contains,
  hexDigits,
  irqLine,
  printable,
  xtIrqLine,
  readAcpiResources,
  readBiosNode,
} from "@plugbus/pnp-format";
import { pnpBios, settingsOfNode } from "@plugbus/pnpbios-protocol";
import type { Claim } from "@plugbus/resource-solver";
import { foundState, heldClaims } from "./pnp-device.js";
import { ownedBy, type Survey, type SurveyedDevice } from "./types.js";

/** A device as the description states it, for whatever the kernel cannot tell of it. */
interface FirmwareEntry {
  /** What the firmware calls it: a node's handle, or a path in the namespace. */
  readonly name: string;
  readonly ownName: string;
  readonly ids: readonly string[];
  readonly address: DeviceAddress;
  readonly wishes: BiosNodeEntry | AcpiDeviceEntry;
  /** What it holds at power-on. */
  readonly holds: readonly Claim[];
  readonly slot: SurveyedDevice["slot"];
  readonly isUnreadable: boolean;
  readonly refusesSettings: boolean;
  find(kernel: Kernel): PnpDevice | undefined;
}

/** The devices that are there, the PnP BIOS's first. */
export function firmwareEntries(
  { board, pnpbios, acpi }: MachineDescription,
  isDocked: boolean,
): FirmwareEntry[] {
  const slot = board === "xt" ? board : undefined;
  const claimsOf = (ids: readonly string[], settings: readonly Setting[]): Claim[] =>
    heldClaims(wiredSettings(ids, settings, slot ? xtIrqLine : irqLine));
  const nodes = (pnpbios?.nodes ?? []).flatMap((entry, index): FirmwareEntry[] => {
    const node = readBiosNode(entry.bytes);
    if (node.flags & BiosNodeFlag.dock && pnpbios?.dock && !isDocked) return [];
    return [
      {
        name: `node ${hexDigits(node.handle, 2)}`,
        ownName: node.name,
        ids: node.ids,
        address: { section: "pnpbios", index, logical: null },
        wishes: entry,
        holds: claimsOf(node.ids, settingsOfNode(node)),
        slot,
        isUnreadable: true,
        refusesSettings:
          entry.fails?.set !== undefined ||
          pnpbios?.functions?.includes(BiosFunction.setNode) === false,
        find: (kernel) =>
          kernel.find(pnpBios)?.protocol.devices.find(({ number }) => number === node.handle),
      },
    ];
  });
  const devices = (acpi?.devices ?? []).map((entry, index): FirmwareEntry => ({
    name: entry.path,
    ownName: entry.name ?? "",
    ids: entry.ids,
    address: { section: "acpi", index, logical: null },
    wishes: entry,
    holds: entry.enabled ? claimsOf(entry.ids, readAcpiResources(entry.crs).resources) : [],
    slot,
    isUnreadable: entry.fails.length > 0,
    refusesSettings: entry.fails.includes("_SRS") || entry.fails.includes("_CRS"),
    find: (kernel) => kernel.find(pnpAcpi)?.deviceAt(entry.path),
  }));
  // Only _STA can say that a device is absent.
  const isThere = acpi?.devices.map(({ present, methods }) => present || !methods.includes("_STA"));
  return [...nodes, ...devices.filter((_, index) => isThere?.[index])];
}

export function titleOf(ownName: string, ids: readonly string[]): string | undefined {
  return printable(ownName) || ids.map(standardDeviceName).find((name) => name !== undefined);
}

export function namesOf(
  { ownName, ids, name: firmwareName }: FirmwareEntry,
  pnp?: PnpDevice,
): Pick<SurveyedDevice, "name" | "label" | "title" | "ids"> {
  const { name = firmwareName, ids: foundIds = ids } = pnp ?? {};
  const title = titleOf(ownName, foundIds);
  const label =
    title === undefined ? `${foundIds[0]} (${name})` : `${title} (${foundIds[0]}, ${name})`;
  return { name, label, title: title ?? "board device", ids: foundIds };
}

export function surveyFirmware(
  survey: Survey,
  kernel: Kernel,
  entries: readonly FirmwareEntry[],
  quirks: boolean,
): void {
  const inUse = kernel.find(pnpAcpi) ? "acpi" : kernel.find(pnpBios) && "pnpbios";
  const known = entries.flatMap(({ address, holds }) => (address.section === inUse ? holds : []));
  const unused = entries.flatMap(({ address, holds }) => (address.section === inUse ? [] : holds));
  for (const entry of entries) {
    const { address, wishes, holds, slot } = entry;
    const pnp = entry.find(kernel);
    const device = { ...namesOf(entry, pnp), address, wishes, slot };
    const { label } = device;
    if (pnp) {
      const state = foundState(pnp, { ...entry, label, quirks });
      // After a move, the other firmware would still list the device at its old place.
      const isListedTwice = state.holds.some((own) => unused.some((other) => contains(own, other)));
      survey.devices.push({ ...device, ...state, ...(isListedTwice && { options: undefined }) });
    } else if (address.section === inUse && entry.isUnreadable) {
      const reason = `${label} was not found: the firmware fails when it is read`;
      survey.devices.push({ ...device, holds, exclusion: { status: "left-out", reason } });
    } else {
      // A board with both kinds of firmware lists most of its devices twice.
      const isListed = (claim: Claim): boolean =>
        address.section !== inUse && known.some((other) => contains(other, claim));
      const hidden = ownedBy("hidden", label, holds).filter((claim) => !isListed(claim));
      if (hidden.length > 0)
        survey.warnings.push(`the kernel does not list ${label}; its resources are kept free`);
      survey.reserved.push(...hidden);
      if (address.section !== inUse) known.push(...hidden);
    }
  }
}
