import { eisaRegions } from "@plugbus/eisa-bus";
import type { EisaDescription, JumperedCardEntry } from "@plugbus/machine-description";
import { descriptorsOfSet, hexDigits, printable, type DeviceOptions } from "@plugbus/pnp-format";
import { fixedDescriptor, irqLine, offers, type Claim } from "@plugbus/resource-solver";
import { NO_WISHES, wired, type Part } from "./part.js";

const EISA_SLOT_PORTS = 0x1000;
const FUNCTIONAL = 2;

export function jumperedParts(cards: readonly JumperedCardEntry[]): Part[] {
  return cards.flatMap((card, index): Part[] => {
    if (!card.plugged) return [];
    const { decode, shareIrq: shareable } = card;
    const name = printable(card.label);
    return [
      {
        name,
        label: name,
        title: "jumpered card",
        ids: [],
        address: { section: "isa", index, logical: null },
        wishes: card,
        holds: card.resources.map((resource) => ({ ...wired(resource), decode, shareable })),
        options: card.settings.priorities.length > 0 || card.pin ? jumperOptions(card) : null,
        setLabels: card.settingLabels,
      },
    ];
  });
}

/** The listed settings, and after them the present one, which the list need not repeat. */
function jumperOptions({
  settings,
  resources,
  decode,
  shareIrq,
}: JumperedCardEntry): DeviceOptions {
  // The more jumpers a setting changes, the less it is liked.
  const priorityOf = (set: number): number => {
    const changed = descriptorsOfSet(settings, set).filter(
      (descriptor) =>
        !resources.some(({ kind, start }) => kind === descriptor.kind && offers(descriptor, start)),
    );
    return Math.min(changed.length, FUNCTIONAL);
  };
  const set = settings.priorities.length;
  const present = resources.map((held) => ({ descriptor: fixedDescriptor(held, decode), set }));
  return {
    entries: [...settings.entries, ...present].map(({ descriptor, set }) => ({
      descriptor: descriptor.kind === "irq" ? { ...descriptor, shareable: shareIrq } : descriptor,
      set,
    })),
    priorities: [...settings.priorities.map((_, other) => priorityOf(other)), 0],
  };
}

export function eisaParts(eisa: EisaDescription | undefined): Part[] {
  return (eisa?.slots ?? []).map(({ slot, id, enabled, irq }, index) => {
    const line: Claim[] =
      irq === undefined || !enabled ? [] : [{ kind: "irq", start: irqLine(irq), size: 1 }];
    const roots = eisa?.roots ?? [];
    const base = slot * EISA_SLOT_PORTS;
    const bus = roots.findIndex(
      (root) => base >= root.base && base <= root.base + root.slotCount * EISA_SLOT_PORTS,
    );
    const number = slot - (roots[bus]?.base ?? 0) / EISA_SLOT_PORTS;
    return {
      name: `${hexDigits(Math.max(bus, 0), 2)}:${hexDigits(number, 2)}`.toUpperCase(),
      label: `${id} in EISA slot ${slot}`,
      title: `EISA slot ${slot}`,
      ids: [id],
      address: { section: "eisa", index, logical: null },
      wishes: NO_WISHES,
      holds: [...eisaRegions(base), ...line],
      options: null,
    };
  });
}
