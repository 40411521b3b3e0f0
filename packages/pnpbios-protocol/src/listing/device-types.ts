/** By base type: its name, then the names of its subtypes. */
const TYPES: readonly (readonly string[])[] = [
  ["reserved"],
  ["mass storage device", "SCSI", "IDE", "floppy", "IPI", "RAID"],
  ["network interface controller", "ethernet", "token ring", "FDDI", "ATM"],
  ["display controller", "VGA", "SVGA", "XGA"],
  ["multimedia controller", "video", "audio"],
  ["memory controller", "RAM", "flash"],
  ["bridge controller", "host", "ISA", "EISA", "MicroChannel", "PCI", "PCMCIA", "NuBus", "CardBus"],
  ["communications device", "RS-232", "AT parallel port"],
  [
    "system peripheral",
    "programmable interrupt controller",
    "DMA controller",
    "system timer",
    "real time clock",
  ],
  ["input device", "keyboard", "digitizer", "mouse"],
  ["docking station", "generic"],
  ["CPU", "386", "486", "Pentium"],
  ["serial bus controller", "FireWire", "ACCESS.bus", "SSA", "USB"],
];

/** Such as `input device: mouse`. */
export function describeDeviceType(base: number, subtype: number): string {
  const [name = "unknown", ...subtypes] = TYPES[base] ?? [];
  return `${name}: ${subtypes[subtype] ?? "other"}`;
}
