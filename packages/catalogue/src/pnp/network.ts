import type { PnpModel } from "../model.js";
import { io, io10, irq } from "./tags.js";

export const networkPnpCards = (): PnpModel[] => [
  {
    name: "rtl8019as",
    title: "Realtek RTL8019AS",
    kind: "network",
    id: "RTL8019",
    devices: [
      {
        ids: ["RTL8019", "PNP80d6"],
        title: "Ethernet",
        resources: [io10(0x220, 0x380, 0x20, 32), irq([3, 4, 5, 9, 10, 11, 12, 15])],
      },
    ],
    sources: ["86Box ROM RTL8019A.BIN"],
  },
  {
    name: "de220p",
    title: "D-Link DE-220P",
    kind: "network",
    id: "DLK2201",
    devices: [
      {
        ids: ["DLK2201", "PNP80d6"],
        title: "Ethernet",
        resources: [io10(0x240, 0x380, 0x20, 32), irq([3, 5, 9, 10, 11, 12, 15])],
      },
    ],
    sources: ["86Box ROM dlk2201a.bin"],
  },
  {
    name: "3c509b",
    title: "3Com EtherLink III 3C509B-TPO",
    kind: "network",
    id: "TCM5095",
    devices: [
      {
        ids: ["TCM5095", "PNP80f7"],
        title: "Ethernet",
        resources: [irq([3, 5, 7, 9, 10, 11, 12, 15]), io(0x210, 0x3e0, 0x10, 16)],
      },
    ],
    sources: ["witchcraft2001/sprinter-3C509B, an EEPROM read from a card"],
  },
];
