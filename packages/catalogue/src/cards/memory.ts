import type { CardModel } from "../model.js";

export const memoryCards = (): CardModel[] => [
  {
    name: "lotech-ems",
    title: "Lo-tech 2 MB EMS board",
    kind: "memory",
    width: 8,
    setBy: "jumpers",
    jumpers: {
      base: { io: [0x260, 0x264, 0x268, 0x26c], size: 4, usual: 0x260 },
      "page-frame": { mem: [0xc0000, 0xd0000, 0xe0000], size: 0x10000, usual: 0xe0000 },
    },
    sources: ["lo-tech.co.uk/w/index.php?title=Lo-tech_2MB_EMS_Board&oldid=123", "86Box isamem.c"],
  },
  {
    name: "ev159",
    title: "Everex EV-159 EMS board (RAM 3000 Deluxe)",
    kind: "memory",
    width: 16,
    setBy: "switches",
    jumpers: {
      base: {
        io: [0x208, 0x218, 0x258, 0x268, 0x2a8, 0x2b8, 0x2e8],
        size: 2,
        factory: 0x258,
        linked: {
          "page-1": { offset: 0x4000, size: 2 },
          "page-2": { offset: 0x8000, size: 2 },
          "page-3": { offset: 0xc000, size: 2 },
        },
        label: "SW1",
      },
      "page-frame": {
        mem: { min: 0xc4000, max: 0xe0000, step: 0x4000 },
        size: 0x10000,
        factory: 0xc4000,
        setBy: "driver",
      },
    },
    unverified: ["slot width", "page-frame at 0xd4000 and 0xd8000"],
    sources: ["Everex EV-159 owner's manual, pages 21, 43, 76 and 79 (a scan)", "86Box isamem.c"],
  },
  {
    name: "picomem",
    title: "PicoMEM 1.1",
    kind: "memory",
    width: 8,
    setBy: "program",
    jumpers: {
      control: { io: [0x2a0], size: 4 },
      bios: { mem: [0xc8000, 0xd0000], size: 0x6000 },
      irq: { irq: [2, 5, 7] },
    },
    notes: ["Add each card that it imitates (EMS, NE2000, AdLib) as a card of its own."],
    sources: ["FreddyVRetro/ISA-PicoMEM@fdd008ec6"],
  },
];
