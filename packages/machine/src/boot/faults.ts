import type { Kernel } from "@plugbus/driver-core";
import { isaPnpCards } from "@plugbus/isapnp-protocol";
import type { MachineDescription } from "@plugbus/machine-description";
import { pnpLayer } from "@plugbus/pnp-core";
import { hexBytes, IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import { boardReservations, describeClash, findClashes } from "@plugbus/resource-solver";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { undiscoverable } from "./administrator.js";

const CASCADED_LINE = 9;

export function pluggedCards(pc: VirtualPc): string[] {
  return pc.cards().flatMap(({ label, plugged }) => (plugged ? [label] : []));
}

/** A sentence for each jumper, or EISA card's IRQ, that is set to what something else uses. */
export function jumperConflicts(
  kernel: Kernel,
  pc: VirtualPc,
  description: MachineDescription,
): string[] {
  const devices = kernel.find(pnpLayer)?.devices ?? [];
  const taken = [
    ...boardReservations(),
    ...description.reserved.map((resource) => ({ ...resource, holder: "reserved hardware" })),
    ...devices.flatMap(({ active, reservations }) => (active ? reservations : [])),
  ];
  const conflicts: string[] = [];
  for (const label of pluggedCards(pc)) {
    const claims = undiscoverable(description, label);
    for (const claim of claims) {
      const [clash] = findClashes(claim, taken);
      if (!clash) continue;
      const isCascaded = claim.kind === "irq" && claim.start === CASCADED_LINE;
      const note = isCascaded ? " (IRQ 2 on a card is the same line)" : "";
      conflicts.push(`${claim.holder} is in conflict: ${describeClash(clash)}${note}`);
    }
    taken.push(...claims);
  }
  return conflicts;
}

function indistinguishableCards(pc: VirtualPc, { isapnp }: MachineDescription): string[] {
  const plugged = new Set(pluggedCards(pc));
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

/** Cards that the scan never heard, unless the kernel was told not to look. */
function unheardCards(kernel: Kernel, pc: VirtualPc, { isapnp }: MachineDescription): string[] {
  const scan = kernel.find(isaPnpCards);
  if (!scan) return [];
  // With no read port, a card keeps the number that its BIOS gave it.
  const heardNone = scan.readPort === undefined && scan.damaged.length === 0;
  const plugged = new Set(pluggedCards(pc));
  return isapnp
    .filter(({ label }) => plugged.has(label) && (heardNone || pc.isaPnpCard(label).csn === 0))
    .map(({ label }) => `${label} was not found: it was not heard at any free read port`);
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
  return [
    ...damaged,
    ...unheardCards(kernel, pc, description),
    ...indistinguishableCards(pc, description),
    ...jumperConflicts(kernel, pc, description),
    ...unconfigured,
  ];
}
