import { defineModule, errorCode, type Module } from "@plugbus/driver-core";
import type { PcDevice } from "@plugbus/pc-resources";
import {
  pnpCore,
  pnpLayer,
  type BoundPnpCard,
  type BoundPnpDevice,
  type PnpCardDriver,
  type PnpCardId,
  type PnpDeviceId,
  type PnpDriver,
} from "@plugbus/pnp-core";
import { powerCallbacks, type Chip } from "../support/chip.js";
import { jumperedIrq, pnpIrq } from "../support/irq.js";
import { cardParameters, registerCards, type JumperedCard } from "../support/jumpered.js";
import { probeAudio } from "./sound-blaster.js";
import { probeWavetable } from "./wavetable.js";

const AUDIO_IDS = [
  "CTL0001",
  "CTL0031",
  "CTL0041",
  "CTL0042",
  "CTL0043",
  "CTL0044",
  "CTL0045",
  "PNPB003",
];
const WAVETABLE_IDS = ["CTL0021", "CTL0022", "CTL0023"];

/** The audio device's port ranges. Its poorer dependent sets leave out the last, or the last two. */
const RANGE = { dsp: 0, midi: 1, synthesiser: 2 };
const PORT_COUNTS = { dsp: 16, midi: 2, synthesiser: 4 };

/** Takes a card's audio and wavetable devices together. Its state is the audio chip, if any. */
const cardDriver: PnpCardDriver<PnpCardId, Chip | undefined> = {
  name: "sb16",
  // Creative gave nearly every model its own card id, so only the devices' ids count. The first
  // row that fits is used, so the last ones are for cards that have nothing but a wavetable.
  ids: [...AUDIO_IDS, ...WAVETABLE_IDS].map((id) => ({ id: "ANYDEVS", devices: [id] })),
  probe(card, { devices: [mainId = ""] }) {
    if (WAVETABLE_IDS.includes(mainId)) {
      probeWavetable(card.main);
      return undefined;
    }
    const chip = probePnp(card.main);
    addWavetables(card);
    return chip;
  },
  suspend: (card, chip) => chip && powerCallbacks.suspend(card.main, chip),
  resume: (card, chip) => chip && powerCallbacks.resume(card.main, chip),
  shutdown: (_card, chip) => chip?.stop(),
};

/** The same chip on a mainboard is a firmware device, which belongs to no card. */
const onBoardDriver: PnpDriver<PnpDeviceId, Chip> = {
  ...powerCallbacks,
  name: "sb16-onboard",
  ids: AUDIO_IDS.map((id) => ({ id })),
  match: (device) => device.card === undefined,
  probe: probePnp,
};

/** Sound Blasters from the first to the AWE64. /dev/dsp<n> plays and records. */
export const sb16: Module = defineModule({
  name: "sb16",
  description: "Sound Blaster, Sound Blaster 16 and AWE cards",
  dependencies: [pnpCore],
  parameters: cardParameters(PORT_COUNTS.dsp, "irq", "dma", "dma16", "mpu", "fm"),
  init(module) {
    registerCards(module, probeJumpered);
    const pnp = module.kernel.get(pnpLayer);
    module.use(pnp.addCardDriver(cardDriver));
    module.use(pnp.addDriver(onBoardDriver));
  },
});

function probePnp(device: BoundPnpDevice): Chip {
  return probeAudio(device, {
    ports: device.ports(RANGE.dsp),
    fmPorts: device.resource("io", RANGE.synthesiser) && device.ports(RANGE.synthesiser),
    midiPorts: device.resource("io", RANGE.midi) && device.ports(RANGE.midi),
    irq: pnpIrq(device),
    dma: [0, 1].flatMap((index) => device.resource("dma", index)?.start ?? []),
  });
}

function probeJumpered(device: PcDevice, { base, irq, dma, dma16, mpu, fm }: JumperedCard): Chip {
  return probeAudio(device, {
    ports: device.requestPorts(base, PORT_COUNTS.dsp),
    fmPorts: fm ? device.requestPorts(fm, PORT_COUNTS.synthesiser) : undefined,
    midiPorts: mpu ? device.requestPorts(mpu, PORT_COUNTS.midi) : undefined,
    irq: jumperedIrq(irq),
    dma: dma === undefined ? undefined : dma16 ? [dma, dma16] : [dma],
  });
}

/** The card plays without a wavetable that has no ports or does not answer. */
function addWavetables(card: BoundPnpCard): void {
  for (const id of WAVETABLE_IDS) {
    const device = card.request(id);
    try {
      if (device) probeWavetable(device);
    } catch (error) {
      if (errorCode(error) !== "ENODEV") throw error;
    }
  }
}
