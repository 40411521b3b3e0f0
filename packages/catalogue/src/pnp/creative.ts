import type { Tag } from "@plugbus/pnp-format";
import type { PnpModel } from "../model.js";
import { acceptable, dma, functional, io, irq, preferred, sets } from "./tags.js";

const sb16Audio = (): Tag[] =>
  sets(
    preferred(
      irq([5]),
      dma([1], 0x8),
      dma([5], 0x12),
      io(0x220, 0x220, 0x1, 16),
      io(0x330, 0x330, 0x1, 2),
      io(0x388, 0x388, 0x1, 4),
    ),
    acceptable(
      irq([5, 7, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
      io(0x388, 0x388, 0x1, 4),
    ),
    acceptable(
      irq([5, 7, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
    ),
    functional(
      irq([5, 7, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
    ),
    functional(
      irq([5, 7, 10]),
      dma([0, 1, 3], 0x8),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
      io(0x388, 0x388, 0x1, 4),
    ),
    functional(
      irq([5, 7, 10]),
      dma([0, 1, 3], 0x8),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
    ),
    functional(irq([5, 7, 10, 11]), dma([0, 1, 3], 0x8), io(0x220, 0x280, 0x20, 16)),
  );

const ideChannel = (): Tag[] =>
  sets(
    preferred(irq([10]), io(0x168, 0x168, 0x1, 8), io(0x36e, 0x36e, 0x1, 2)),
    acceptable(irq([11]), io(0x1e8, 0x1e8, 0x1, 8), io(0x3ee, 0x3ee, 0x1, 2)),
    acceptable(irq([10, 11, 15]), io(0x100, 0x1f8, 0x8, 8), io(0x300, 0x3fe, 0x2, 2)),
    functional(irq([15]), io(0x170, 0x170, 0x1, 8), io(0x376, 0x376, 0x1, 1)),
  );

const wavetable = (): Tag[] =>
  sets(preferred(io(0x620, 0x620, 0x1, 4)), acceptable(io(0x620, 0x680, 0x20, 4)));

const awe64Audio = (): Tag[] =>
  sets(
    preferred(
      irq([5]),
      dma([1], 0x8),
      dma([5], 0x12),
      io(0x220, 0x220, 0x1, 16),
      io(0x330, 0x330, 0x1, 2),
      io(0x388, 0x388, 0x1, 4),
    ),
    acceptable(
      irq([5, 7, 9, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
      io(0x388, 0x388, 0x1, 4),
    ),
    acceptable(
      irq([5, 7, 9, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
    ),
    acceptable(
      irq([5, 7, 9, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
    ),
    acceptable(
      irq([5, 7, 9, 10]),
      dma([0, 1, 3], 0x8),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
      io(0x388, 0x388, 0x1, 4),
    ),
    acceptable(
      irq([5, 7, 9, 10]),
      dma([0, 1, 3], 0x8),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x30, 2),
    ),
    acceptable(irq([5, 7, 9, 10]), dma([0, 1, 3], 0x8), io(0x220, 0x280, 0x20, 16)),
    functional(
      irq([5, 7, 9, 10]),
      dma([0, 1, 3], 0x8),
      dma([5, 6, 7], 0x12),
      io(0x220, 0x280, 0x20, 16),
      io(0x300, 0x330, 0x10, 2),
      io(0x388, 0x394, 0x4, 4),
    ),
  );

const gamePort = (): Tag[] =>
  sets(preferred(io(0x200, 0x200, 0x1, 8)), acceptable(io(0x200, 0x208, 0x8, 8)));

export const creativePnpCards = (): PnpModel[] => [
  {
    name: "sb16-pnp",
    title: "Sound Blaster 16 PnP (CT2940)",
    kind: "sound",
    id: "CTL0024",
    devices: [
      { ids: ["CTL0031"], title: "Audio", resources: sb16Audio() },
      { ids: ["CTL2011", "PNP0600"], title: "IDE", resources: ideChannel() },
      { ids: ["PNPffff"], title: "Reserved", resources: [io(0x100, 0x3f8, 0x8, 1)] },
      { ids: ["CTL7001", "PNPb02f"], title: "Game port", resources: [io(0x200, 0x200, 0x1, 8)] },
    ],
    sources: ["86Box ROM CT2940 PnP.BIN"],
  },
  {
    name: "sb32",
    title: "Sound Blaster 32 PnP (CT3600)",
    kind: "sound",
    id: "CTL0044",
    devices: [
      { ids: ["CTL0031"], title: "Audio", resources: sb16Audio() },
      { ids: ["CTL2011", "PNP0600"], title: "IDE", resources: ideChannel() },
      { ids: ["CTL0021"], title: "Wavetable", resources: wavetable() },
      { ids: ["CTL7001", "PNPb02f"], title: "Game port", resources: [io(0x200, 0x200, 0x1, 8)] },
      { ids: ["CTL0051"], title: "Stereo enhancer", resources: [io(0x100, 0x3f8, 0x8, 1)] },
    ],
    sources: ["86Box ROM CT3600 PnP.BIN"],
  },
  {
    name: "awe32-pnp",
    title: "Sound Blaster AWE32 PnP (CT3990)",
    kind: "sound",
    id: "CTL0043",
    devices: [
      { ids: ["CTL0031"], title: "Audio", resources: sb16Audio() },
      {
        ids: ["CTL2011", "PNP0600"],
        title: "IDE",
        resources: sets(
          preferred(irq([10]), io(0x168, 0x168, 0x1, 8), io(0x36e, 0x36e, 0x1, 2)),
          acceptable(irq([11]), io(0x1e8, 0x1e8, 0x1, 8), io(0x3ee, 0x3ee, 0x1, 2)),
          acceptable(irq([10, 11, 12, 15]), io(0x100, 0x1f8, 0x8, 8), io(0x300, 0x3fe, 0x2, 2)),
          functional(irq([15]), io(0x170, 0x170, 0x1, 8), io(0x376, 0x376, 0x1, 1)),
        ),
      },
      { ids: ["CTL0021"], title: "Wavetable", resources: wavetable() },
      { ids: ["CTL7001", "PNPb02f"], title: "Game port", resources: [io(0x200, 0x200, 0x1, 8)] },
    ],
    sources: ["86Box ROM CT3990 PnP.BIN"],
  },
  {
    name: "awe64",
    title: "Sound Blaster AWE64 (CT4520)",
    kind: "sound",
    id: "CTL00e4",
    devices: [
      { ids: ["CTL0045"], title: "Audio", resources: awe64Audio() },
      { ids: ["CTL7002", "PNPb02f"], title: "Game port", resources: gamePort() },
      { ids: ["CTL0022"], title: "Wavetable", resources: wavetable() },
    ],
    sources: ["86Box ROM CT4520 PnP.BIN"],
  },
  {
    name: "awe64-gold",
    title: "Sound Blaster AWE64 Gold (CT4390)",
    kind: "sound",
    id: "CTL009e",
    devices: [
      { ids: ["CTL0044"], title: "Audio", resources: awe64Audio() },
      { ids: ["CTL7002", "PNPb02f"], title: "Game port", resources: gamePort() },
      { ids: ["CTL0023"], title: "Wavetable", resources: wavetable() },
    ],
    sources: ["86Box ROM CT4390 PnP.BIN"],
  },
  {
    name: "vibra16c",
    title: "Sound Blaster ViBRA 16C (CT4180)",
    kind: "sound",
    id: "CTL0070",
    devices: [
      {
        ids: ["CTL0001"],
        title: "Audio",
        resources: sets(
          preferred(
            irq([5]),
            dma([1], 0x8),
            dma([5], 0x12),
            io(0x220, 0x220, 0x1, 16),
            io(0x330, 0x330, 0x1, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
          acceptable(
            irq([5, 7, 9, 10]),
            dma([1, 3], 0x8),
            dma([5, 7], 0x12),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x30, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
          acceptable(
            irq([5, 7, 9, 10]),
            dma([1, 3], 0x8),
            dma([5, 7], 0x12),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x30, 2),
          ),
          functional(
            irq([5, 7, 9, 10]),
            dma([1, 3], 0x8),
            dma([5, 7], 0x12),
            io(0x220, 0x280, 0x20, 16),
          ),
          functional(
            irq([5, 7, 9, 10]),
            dma([1, 3], 0x8),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x30, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
          functional(irq([5, 7, 9, 10]), dma([1, 3], 0x8), io(0x220, 0x280, 0x20, 16)),
        ),
      },
      { ids: ["CTL7001", "PNPb02f"], title: "Game port", resources: [io(0x200, 0x200, 0x1, 8)] },
    ],
    sources: ["86Box ROM CT4180 PnP.BIN"],
  },
  {
    name: "vibra16cl",
    title: "Sound Blaster ViBRA 16CL (CT4100)",
    kind: "sound",
    id: "CTL0080",
    devices: [
      {
        ids: ["CTL0041"],
        title: "Audio",
        resources: sets(
          preferred(
            irq([5]),
            dma([1], 0x8),
            dma([5], 0x12),
            io(0x220, 0x220, 0x1, 16),
            io(0x330, 0x330, 0x1, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
          acceptable(
            irq([5, 7, 9, 10]),
            dma([1, 3], 0x8),
            dma([5, 7], 0x12),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x30, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
        ),
      },
      { ids: ["CTL7002"], title: "Game port", resources: gamePort() },
    ],
    sources: ["86Box ROM CT4100 PnP.BIN"],
  },
  {
    name: "vibra16x",
    title: "Sound Blaster ViBRA 16X (CT4170)",
    kind: "sound",
    id: "CTL00f0",
    devices: [
      {
        ids: ["CTL0043"],
        title: "Audio",
        resources: sets(
          preferred(
            irq([5]),
            dma([1], 0x8),
            dma([3], 0x8),
            io(0x220, 0x220, 0x1, 16),
            io(0x330, 0x330, 0x1, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
          acceptable(
            irq([5, 7, 9, 10]),
            dma([0, 1, 3], 0x8),
            dma([0, 1, 3], 0x8),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x30, 2),
            io(0x388, 0x388, 0x1, 4),
          ),
          acceptable(
            irq([5, 7, 9, 10]),
            dma([0, 1, 3], 0x8),
            dma([0, 1, 3], 0x8),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x30, 2),
          ),
          acceptable(
            irq([5, 7, 9, 10]),
            dma([0, 1, 3], 0x8),
            dma([0, 1, 3], 0x8),
            io(0x220, 0x280, 0x20, 16),
          ),
          functional(
            irq([5, 7, 9, 10]),
            dma([0, 1, 3], 0x8),
            io(0x220, 0x280, 0x20, 16),
            io(0x300, 0x330, 0x10, 2),
            io(0x388, 0x394, 0x4, 4),
          ),
          functional(irq([5, 7, 9, 10]), dma([0, 1, 3], 0x8), io(0x220, 0x280, 0x20, 16)),
        ),
      },
      {
        ids: ["CTL7005", "PNPb02f"],
        title: "Game port",
        resources: sets(preferred(io(0x201, 0x201, 0x1, 1)), acceptable(io(0x200, 0x20f, 0x1, 1))),
      },
    ],
    sources: ["86Box ROM CT4170 PnP.BIN"],
  },
];
