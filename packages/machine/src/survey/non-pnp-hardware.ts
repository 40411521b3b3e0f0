// The board, and the cards whose settings no kernel can read.
import type { Kernel } from "@plugbus/driver-core";
import { eisaBus, eisaRegions } from "@plugbus/eisa-bus";
import type {
  EisaSlotEntry,
  JumperedCardEntry,
  MachineDescription,
} from "@plugbus/machine-description";
import { contains, irqLine, printable, xtIrqLine, type Resource } from "@plugbus/pnp-format";
import {
  boardReservations,
  eisaBoardReservations,
  jumperOptions,
  type Claim,
  type ShortSlot,
} from "@plugbus/resource-solver";
import { ownedBy, type OwnedReservation, type SurveyedDevice } from "./types.js";

const EISA_SLOT_PORTS = 0x1000;

/** What the board holds, and what the description reserves beyond that. */
export function boardAndReserved({
  board,
  reserved,
  eisa,
}: MachineDescription): OwnedReservation[] {
  const own = [
    ...boardReservations(board === "xt" ? "xt" : "at"),
    ...(eisa ? eisaBoardReservations() : []),
  ];
  const beyondBoard = (board === "xt" ? withBoardIrqLines(reserved, "xt") : reserved).filter(
    (resource) => !own.some((one) => contains(one, resource)),
  );
  return [
    ...own.flatMap((one) => ownedBy("board", one.holder, [one])),
    ...ownedBy("reserved", "reserved hardware", beyondBoard),
  ];
}

export function slotOf(
  { board }: MachineDescription,
  card: { readonly slot?: 8 | 16 | undefined },
): ShortSlot | undefined {
  return board === "xt" ? "xt" : card.slot === 8 ? "8-bit" : undefined;
}

/** Resources as a card's jumpers give them, with IRQ 2/9 turned into the line that it is on this board. */
function withBoardIrqLines(
  resources: readonly Resource[],
  slot?: ShortSlot,
  facts: Partial<Claim> = {},
): Claim[] {
  const lineOf = slot === "xt" ? xtIrqLine : irqLine;
  return resources.map(({ kind, start, size }) => ({
    ...facts,
    kind,
    start: kind === "irq" ? lineOf(start) : start,
    size,
  }));
}

export function jumperedDevice(
  card: JumperedCardEntry,
  index: number,
  slot: ShortSlot | undefined,
): SurveyedDevice {
  const { decode, shareIrq: shareable, settings, origin } = card;
  const name = printable(card.label);
  const title = card.model?.title ?? "jumpered card";
  const address = { section: "isa", index, logical: null } as const;
  const device = { name, label: name, title, ids: [], address, wishes: card, card, slot };
  if (card.skip) {
    const reason = `${name} is ${origin === "onboard" ? "switched off" : "skipped: take the card out"}`;
    return { ...device, holds: [], exclusion: { status: "off", reason } };
  }
  const holds = withBoardIrqLines(card.resources, slot, { decode, shareable });
  const canMove = settings.priorities.length > 0 || card.pin !== undefined;
  return { ...device, holds, options: canMove ? jumperOptions(settings, holds) : undefined };
}

/** Without a kernel, the card is taken to be as its entry says. */
export function eisaDevice(entry: EisaSlotEntry, index: number, kernel?: Kernel): SurveyedDevice {
  const { slot, id, irq, pin, settings = { entries: [], priorities: [] } } = entry;
  const base = slot * EISA_SLOT_PORTS;
  const found = [...(kernel?.find(eisaBus)?.bus.devices() ?? [])].find(
    ({ data }) => data.base === base,
  );
  const isEnabled = entry.enabled || found?.data.enabled;
  const line: Resource[] = irq === undefined ? [] : [{ kind: "irq", start: irq, size: 1 }];
  const holds = isEnabled
    ? withBoardIrqLines([...(entry.resources ?? []), ...line], undefined, {
        shareable: entry.shareIrq,
      })
    : [];
  const canMove = holds.length > 0 && (settings.priorities.length > 0 || pin !== undefined);
  const label = `${id} in EISA slot ${slot}`;
  const cause = entry.needsPriming
    ? "it needs eisa_bus.vlb_priming=1, and a root that probes its slot"
    : "no root probes this slot; a root needs a mainboard or forceProbe, and covers 8 slots by default";
  return {
    name: found?.name ?? `eisa${slot}`,
    label,
    title: `EISA slot ${slot}`,
    ids: [id],
    address: { section: "eisa", index, logical: null },
    wishes: { pin },
    holds,
    fixed: eisaRegions(base),
    options: canMove ? jumperOptions(settings, holds) : undefined,
    exclusion: found
      ? undefined
      : { status: "left-out", reason: `${label} was not found: ${cause}` },
  };
}
