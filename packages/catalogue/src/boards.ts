import { cardModels } from "./catalogue.js";
import type { CardModel, JumperModel } from "./model.js";

export const BOARD_NAMES = ["xt", "at", "486", "pentium"] as const;
export type BoardName = (typeof BOARD_NAMES)[number];

/** A device that a PC of this age usually has, on the board or on a card. */
export interface BoardDevice {
  readonly name: string;
  /** Other names that a description may use. */
  readonly aliases?: readonly string[];
  readonly model: CardModel;
  readonly sharesIrq?: boolean;
  /** False for a device of later boards, which a description has to switch on. */
  readonly on: boolean;
}

export interface Board {
  readonly name: BoardName;
  readonly title: string;
  /** The width of its slots. */
  readonly slot: 8 | 16;
  /** How many address lines its own devices look at. */
  readonly decode: 10 | 16;
  readonly devices: readonly BoardDevice[];
}

function setInBios(title: string, jumpers: Record<string, JumperModel>): CardModel {
  return { name: title, title, kind: "other", width: 16, setBy: "bios", jumpers, sources: [] };
}

/** A PCI card, as far as ISA cards notice it: the BIOS routes its interrupt to a line. */
export function pciCardModel(): CardModel {
  return setInBios("PCI card", { irq: { irq: [3, 4, 5, 7, 9, 10, 11, 12, 14, 15] } });
}

/** A 486 has its ports on a multi-I/O card with jumpers; a Pentium's BIOS sets them. */
function usualDevices(board: "486" | "pentium"): BoardDevice[] {
  const isPentium = board === "pentium";
  const models = cardModels();
  const card = (name: string, changed: Record<string, JumperModel | null> = {}): CardModel => {
    const model = models.find((each) => each.name === name);
    if (!model) throw new Error(`the catalogue has no card ${name}`);
    const jumpers = Object.entries({ ...model.jumpers, ...changed }).flatMap(([key, jumper]) =>
      jumper ? [[key, jumper] as const] : [],
    );
    const setBy = isPentium && model.kind !== "video" ? "bios" : model.setBy;
    return { ...model, setBy, jumpers: Object.fromEntries(jumpers) };
  };
  const second = (model: CardModel, usual: number): CardModel => ({
    ...model,
    jumpers: { ...model.jumpers, base: { ...model.jumpers.base, factory: undefined, usual } },
  });
  const acpi = setInBios("ACPI", { irq: { irq: [9, 10, 11], usual: 9 } });
  const ide = card("ide");
  // A mouse or a modem needs the IRQ, so the way to free it is to switch the whole port off.
  const com = card("com", { irq: { ...card("com").jumpers.irq, optional: false } });
  const common: BoardDevice[] = [
    { name: "COM1", model: com, on: true },
    { name: "COM2", model: second(com, 0x2f8), on: true },
    { name: "LPT1", model: card(isPentium ? "lpt-ecp" : "lpt"), on: true },
    { name: "floppy", aliases: ["FDC"], model: card("floppy"), on: true },
    { name: "first IDE", aliases: ["IDE", "IDE1", "primary IDE"], model: ide, on: true },
    // Not every VGA has the port at 0x46e8, and it would rule out COM4.
    { name: "VGA", aliases: ["video"], model: card("vga", { enable: null }), on: true },
    {
      name: "second IDE",
      aliases: ["IDE2", "secondary IDE"],
      model: second(ide, 0x170),
      on: isPentium,
    },
    {
      name: "PS/2 mouse",
      aliases: ["mouse"],
      model: setInBios("PS/2 mouse port", { irq: { irq: [12] } }),
      on: isPentium,
    },
    {
      name: "PCI",
      model: setInBios("PCI bridge", {
        configuration: { io: [0xcf8], size: 8 },
        "trigger-mode": { io: [0x4d0], size: 2 },
      }),
      on: isPentium,
    },
  ];
  if (!isPentium) return common;
  return [
    ...common,
    {
      name: "USB",
      model: { ...pciCardModel(), title: "USB controller" },
      sharesIrq: true,
      on: false,
    },
    { name: "ACPI", model: acpi, sharesIrq: true, on: false },
  ];
}

const TITLES = {
  xt: "a bare PC or XT",
  at: "a bare AT",
  486: "a typical 486",
  pentium: "a typical Pentium",
};

export function boardNamed(name: BoardName): Board {
  const devices = name === "xt" || name === "at" ? [] : usualDevices(name);
  return {
    name,
    title: TITLES[name],
    slot: name === "xt" ? 8 : 16,
    decode: name === "pentium" ? 16 : 10,
    devices,
  };
}

export function boards(): Board[] {
  return BOARD_NAMES.map(boardNamed);
}
