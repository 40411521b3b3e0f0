import { pnpCard, soundCard } from "./rig.js";

const jumpered = (chip, io, irq) => [{ name: "card", chip, io, irq }];
const withDisk = (name) => ({ chip: { name, image: "blank.img" } });

/** One small machine for each way in which each sample driver can come by its device. */
export const machines = [
  {
    title: "serial on a PnP card",
    drivers: ["serial"],
    isapnp: [pnpCard("PNP0501", { io: "0x3e8-0x3ef", irq: 5 })],
    nodes: ["ttyS2"],
  },
  {
    title: "serial at a standard address",
    drivers: ["serial"],
    isa: jumpered("uart", "0x2f8-0x2ff", 3),
    nodes: ["ttyS1"],
  },
  {
    title: "parport on a PnP card",
    drivers: ["parport"],
    isapnp: [pnpCard("PNP0400", { io: "0x378-0x37f", irq: 7 })],
    nodes: ["lp0"],
  },
  {
    title: "parport on a jumpered card",
    drivers: ["parport"],
    cmdline: "parport.base=0x268 parport.irq=5",
    isa: jumpered("parallel", "0x268-0x26f", 5),
    nodes: ["lp0"],
  },
  {
    title: "floppy",
    drivers: ["floppy"],
    isapnp: [
      pnpCard(
        "PNP0700",
        [{ io: "0x3f0-0x3f5" }, { io: "0x3f7" }, { irq: 6 }, { dma: 2 }],
        withDisk("floppy"),
      ),
    ],
    nodes: ["fd0", "fdc0"],
  },
  {
    title: "ata",
    drivers: ["ata"],
    isapnp: [
      pnpCard("PNP0600", [{ io: "0x168-0x16f" }, { io: "0x36e" }, { irq: 10 }], withDisk("ata")),
    ],
    nodes: ["hda"],
  },
  {
    title: "sb16 on a jumpered card",
    drivers: ["sb16"],
    cmdline: "sb16.base=0x220",
    isa: [{ name: "card", chip: "sb16", io: "0x220-0x22f", irq: 5, dma: [1, 5] }],
    nodes: ["dsp0"],
  },
  {
    title: "opl3 on a jumpered card",
    drivers: ["opl3"],
    cmdline: "opl3.base=0x388",
    isa: jumpered("opl2", "0x388-0x389"),
    nodes: ["opl0"],
  },
  {
    title: "mpu401 on a jumpered card",
    drivers: ["mpu401"],
    cmdline: "mpu401.base=0x330 mpu401.irq=9",
    isa: jumpered("mpu401", "0x330-0x331", 9),
    nodes: ["midi0"],
  },
  {
    title: "sb16 with its auxiliary devices",
    drivers: ["sb16", "opl3", "mpu401"],
    isapnp: [{ ...soundCard, name: "card" }],
    nodes: ["dsp0", "midi0", "opl0", "wavetable0"],
  },
  {
    title: "opl3 on a card of its own",
    drivers: ["opl3"],
    isapnp: [pnpCard("PNPB020", { io: "0x388-0x38b" })],
    nodes: ["opl0"],
  },
  {
    title: "mpu401 on a card of its own",
    drivers: ["mpu401"],
    isapnp: [pnpCard("PNPB006", { io: "0x330-0x331", irq: 9 })],
    nodes: ["midi0"],
  },
  {
    title: "gameport on a PnP card",
    drivers: ["gameport"],
    isapnp: [pnpCard("PNPB02F", { io: "0x200-0x207" })],
    nodes: ["js0"],
  },
  {
    title: "gameport at the standard address",
    drivers: ["gameport"],
    isa: jumpered("gameport", "0x200-0x207"),
    nodes: ["js0"],
  },
  {
    title: "ne2000 on a PnP card",
    drivers: ["ne2000"],
    isapnp: [pnpCard("PNP80D6", { io: "0x240-0x25f", irq: 10 })],
    nodes: ["eth0"],
  },
  {
    title: "ne2000 on a jumpered card",
    drivers: ["ne2000"],
    cmdline: "ne2000.base=0x300",
    isa: jumpered("ne2000", "0x300-0x31f", 10),
    nodes: ["eth0"],
  },
  {
    title: "3c59x",
    drivers: ["3c59x"],
    eisa: { mainboard: "PLB0486", slots: [{ slot: 1, id: "TCM5920", irq: 10 }] },
    label: "eisa1",
    nodes: ["eth0"],
  },
  {
    title: "dio",
    drivers: ["dio"],
    cmdline: "dio.base=0x280 dio.irq=5",
    isa: jumpered("dio", "0x280-0x287", 5),
    nodes: ["dio0"],
  },
  {
    title: "watchdog",
    drivers: ["watchdog"],
    cmdline: "watchdog.base=0x2a0",
    isa: jumpered("watchdog", "0x2a0-0x2a3"),
    nodes: ["watchdog"],
  },
].map(({ title, nodes, label = "card", ...keys }) => ({ title, nodes, label, keys }));
