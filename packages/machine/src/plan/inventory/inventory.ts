import { KernelError } from "@plugbus/driver-core";
import { eisaRegions } from "@plugbus/eisa-bus";
import { readPortCandidates } from "@plugbus/isapnp-protocol";
import type { MachineDescription } from "@plugbus/machine-description";
import { applyQuirks } from "@plugbus/pnp-core";
import { hex, IsaPnpPort } from "@plugbus/pnp-format";
import {
  boardReservations,
  findClashes,
  isaPnpReservations,
  type Reservation,
} from "@plugbus/resource-solver";
import { BootParameters } from "./command-line.js";
import { acpiParts, biosParts } from "./firmware.js";
import { eisaParts, jumperedParts } from "./fitted-cards.js";
import { belongsToBoard, holdingOf, holdingsOf, type Holding } from "./holdings.js";
import type { Part } from "./part.js";
import { pnpCardParts, type CardCache } from "./pnp-cards.js";

/** Every pair of them is compared. A real machine has some 30 devices and 100 resources. */
const LIMITS = { devices: 4096, "held resources": 8192 };

/** All that a description says about resources. */
export interface Inventory {
  readonly parts: readonly Part[];
  /** What is held by no part. */
  readonly reserved: readonly Holding[];
  readonly readPort: number | null;
  readonly warnings: readonly string[];
}

export function takeInventory(
  description: MachineDescription,
  quirks: boolean,
  cache: CardCache,
): Inventory {
  const parameters = new BootParameters(description.cmdline);
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const firmware = firmwareParts(description, parameters);
  const cards = pnpCardParts(description.isapnp, firmware ? 1 : 0, cache, warn);
  const parts = [
    ...jumperedParts(description.isa),
    ...eisaParts(description.eisa),
    ...[...(firmware ?? []), ...cards].map(quirks ? withQuirks : (part) => part),
  ];
  const reserved = [...describedHoldings(description), ...commandLineHoldings(parameters)];
  const held = [...reserved, ...parts.flatMap((part) => holdingsOf(part))];
  checkLimit("devices", parts.length);
  checkLimit("held resources", held.length);
  for (const { label, wishes, staysOn, options } of parts) {
    if (wishes.skip && staysOn) warn(`${label} cannot be switched off, so it is not skipped`);
    if (wishes.pin && !options) warn(`${label} cannot be set, so its pin has no effect`);
  }
  if (cards.length === 0) return { parts, reserved, readPort: null, warnings };

  const readPort = chooseReadPort(parameters.readPort, held, warn);
  const ports = isaPnpReservations(readPort ?? IsaPnpPort.writeData).slice(readPort ? 0 : 1);
  reserved.push(...ports.map((port) => holdingOf(port, port.holder, "isapnp")));
  return { parts, reserved, readPort, warnings };
}

/**
 * What a machine's hardware holds at power-on, ISA PnP cards aside: the AT board, `reserved`,
 * jumpered cards where they are, EISA cards and the firmware's devices.
 */
export function heldResources(description: MachineDescription): Reservation[] {
  const parts = [
    ...jumperedParts(description.isa),
    ...eisaParts(description.eisa),
    ...(description.pnpbios ? biosParts(description.pnpbios) : []),
    ...(description.acpi ? acpiParts(description.acpi) : []),
  ];
  const held = [...describedHoldings(description), ...parts.flatMap((part) => holdingsOf(part))];
  return held.map(({ owner, ...reservation }) => reservation);
}

function checkLimit(what: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[what]) return;
  const message = `the machine has ${count} ${what}, and a plan is limited to ${LIMITS[what]}`;
  throw new KernelError("EINVAL", message);
}

/** Undefined if the kernel gets no firmware protocol. ACPI turns the PnP BIOS off. */
function firmwareParts(
  { acpi, pnpbios }: MachineDescription,
  parameters: BootParameters,
): Part[] | undefined {
  if (acpi && !parameters.isOff("pnpacpi", "acpi") && !parameters.isOff("pnpacpi", "pnpacpi")) {
    return acpiParts(acpi);
  }
  const canList = pnpbios?.functions?.includes(0) ?? true;
  return pnpbios && canList && !parameters.isOff("pnpbios", "pnpbios")
    ? biosParts(pnpbios)
    : undefined;
}

function withQuirks(part: Part): Part {
  return part.options ? { ...part, options: applyQuirks(part.ids, part.options).options } : part;
}

function describedHoldings({ reserved, eisa }: MachineDescription): Holding[] {
  const board = boardReservations();
  const mainboard = eisa?.mainboard === undefined ? [] : eisaRegions(0, "mainboard");
  const beyondBoard = reserved.filter((resource) => !belongsToBoard(resource));
  return [
    ...board.map((own) => holdingOf(own, own.holder, "board")),
    ...mainboard.map((id) => holdingOf(id, "the EISA mainboard", "board")),
    ...beyondBoard.map((held) => holdingOf(held, "reserved hardware", "reserved")),
  ];
}

function commandLineHoldings(parameters: BootParameters): Holding[] {
  return (["io", "mem", "irq", "dma"] as const)
    .flatMap((kind) => parameters.reserved(kind))
    .filter(({ size }) => size > 0)
    .map((resource) => holdingOf(resource, `pnp_reserve_${resource.kind}`, "cmdline"));
}

function chooseReadPort(
  asked: number | undefined,
  held: readonly Holding[],
  warn: (warning: string) => void,
): number | null {
  const isFree = (start: number): boolean =>
    findClashes({ kind: "io", start, size: 1, ignoresAliases: true }, held).length === 0;
  const port = (asked === undefined ? readPortCandidates() : [asked]).find(isFree);
  if (port !== undefined) return port;
  const problem =
    asked === undefined ? "no read port is free" : `the read port ${hex(asked)} is taken`;
  warn(`${problem}, so a kernel will not find the ISA PnP cards; name a free one with isapnp=PORT`);
  return null;
}
