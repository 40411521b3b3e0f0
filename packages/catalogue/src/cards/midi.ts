import type { CardModel } from "../model.js";

export const midiCards = (): CardModel[] => [
  {
    name: "mpu401",
    title: "Roland MPU-401 or clone",
    kind: "midi",
    width: 8,
    setBy: "jumpers",
    chip: "mpu401",
    jumpers: {
      base: { io: [0x300, 0x320, 0x330], size: 2, factory: 0x330 },
      irq: { irq: [2, 3, 4, 5, 6, 7], optional: true, factory: 2 },
    },
    notes: [
      "The choices are those of clones. Roland's own card is wired to 0x330 and IRQ 2, so pin it.",
      "Intelligent mode needs the IRQ (unverified).",
    ],
    unverified: ["whether irq can be off"],
    sources: [
      "86Box snd_mpu401.c",
      "Ralf Brown's PORTS",
      "Linux 2.2.1 Config.in",
      "discmaster.textfiles.com/view/6660/CompleteWorkshop.iso/compute/mpuirq/mpuirq.doc",
    ],
  },
  {
    name: "lapc-i",
    title: "Roland LAPC-I",
    kind: "midi",
    width: 8,
    setBy: "jumpers",
    chip: "mpu401",
    jumpers: {
      base: { io: [0x330, 0x332, 0x334, 0x336], size: 2, factory: 0x330 },
      irq: { irq: [2], factory: 2 },
    },
    unverified: ["slot width"],
    sources: [
      "os2museum.com/wp/fixing-an-lapc-i/",
      "queststudios.com/smf/index.php/topic,1451.msg13964.html",
      "Ralf Brown's PORTS",
    ],
  },
  {
    name: "scc1",
    title: "Roland SCC-1",
    kind: "midi",
    width: 8,
    setBy: "switches",
    chip: "mpu401",
    jumpers: {
      base: { io: [0x330, 0x332, 0x334, 0x336], size: 2, factory: 0x330 },
      irq: { irq: [2, 3, 5, 7], factory: 2 },
    },
    notes: ["No source was found for this card."],
    unverified: [
      "slot width",
      "base choices",
      "base ports",
      "irq choices",
      "base as shipped",
      "irq as shipped",
      "how it is set",
    ],
    sources: [],
  },
  {
    name: "imfc",
    title: "IBM Music Feature Card",
    kind: "midi",
    width: 8,
    setBy: "switches",
    jumpers: {
      base: { io: [0x2a20, 0x2a30], size: 16, usual: 0x2a20 },
      irq: { irq: [2, 3, 4, 5, 6, 7], usual: 3 },
    },
    notes: ["A card that decodes ten address lines sees these ports as 0x220 and 0x230."],
    unverified: ["slot width", "how it is set"],
    sources: ["DOSBox-X dosbox-x.reference.full.conf", "86Box snd_imfc.cpp"],
  },
];
