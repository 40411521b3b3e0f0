import type { CardModel } from "../model.js";

export const industrialCards = (): CardModel[] => [
  {
    name: "diamond-mm",
    title: "Diamond-MM-32-AT analogue I/O (PC/104)",
    kind: "industrial",
    width: 16,
    setBy: "jumpers",
    jumpers: {
      base: {
        io: [0x100, 0x140, 0x180, 0x200, 0x280, 0x300, 0x340, 0x380],
        size: 16,
        factory: 0x300,
      },
      irq: { irq: [3, 4, 5, 6, 7, 9, 10, 11, 12, 15], optional: true },
    },
    unverified: ["slot width", "base choices", "irq choices", "base as shipped", "how it is set"],
    sources: ["Linux 6.1 dmm32at.c"],
  },
  {
    name: "104-dio-48e",
    title: "ACCES 104-DIO-48E digital I/O (PC/104)",
    kind: "industrial",
    width: 16,
    setBy: "jumpers",
    jumpers: {
      base: { io: { min: 0x100, max: 0x3f0, step: 0x10 }, size: 16 },
      irq: { irq: [2, 3, 4, 5, 6, 7, 10, 11, 12, 14, 15], optional: true },
    },
    unverified: [
      "slot width",
      "base choices",
      "irq choices",
      "whether irq can be off",
      "how it is set",
    ],
    sources: ["Linux 6.1 gpio-104-dio-48e.c"],
  },
  {
    name: "104-iiro-8",
    title: "ACCES 104-IIRO-8 relay board (PC/104)",
    kind: "industrial",
    width: 16,
    setBy: "jumpers",
    jumpers: {
      base: { io: { min: 0x100, max: 0x3f8, step: 0x8 }, size: 4 },
      irq: { irq: [2, 3, 4, 5, 6, 7, 10, 11, 12, 14, 15], optional: true },
    },
    unverified: ["slot width", "base choices"],
    sources: [
      "manualarchiveguide.com/manuals/Acces-I-O-products-104-IIRO-8-User-Manual-2496691?page=13",
    ],
  },
  {
    name: "ir104",
    title: "Diamond Systems IR104 relay board (PC/104)",
    kind: "industrial",
    width: 8,
    setBy: "jumpers",
    jumpers: {
      base: { io: [0x240, 0x260, 0x280, 0x300], size: 8, label: "JP1, JP2" },
    },
    notes: ["Both jumpers out give 0x240, JP2 alone 0x260, JP1 alone 0x280, and both in 0x300."],
    unverified: ["slot width"],
    sources: ["Diamond Systems IR104 user manual (revised 5-07), section 1"],
  },
];
