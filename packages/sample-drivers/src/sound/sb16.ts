import { addAuxiliaryDevice } from "@plugbus/auxiliary-bus";
import { defineModule, errorCode, undoneBy, type Module } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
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
import { hex } from "@plugbus/pnp-format";
import { missingChip, powerCallbacks, runWhileBound, type Chip } from "../support/chip.js";
import { freeNodeName } from "../support/files.js";
import { describeIrq } from "../support/irq.js";
import { Dsp } from "./dsp.js";
import { midiPort, synthesiser } from "./functions.js";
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

/** Takes a card's audio and wavetable devices together. Its state is the DSP, if it has one. */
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
    const dsp = probeAudio(card.main);
    addWavetables(card);
    return dsp;
  },
  suspend: (_card, dsp) => dsp?.stop(),
  resume: (_card, dsp) => dsp?.start(),
  shutdown: (_card, dsp) => dsp?.stop(),
};

/** The same chip on a mainboard is a firmware device, which belongs to no card. */
const onBoardDriver: PnpDriver<PnpDeviceId, Chip> = {
  ...powerCallbacks,
  name: "sb16-onboard",
  ids: AUDIO_IDS.map((id) => ({ id })),
  match: (device) => device.card === undefined,
  probe: probeAudio,
};

/** Sound Blaster 16, AWE32 and AWE64. Writing to /dev/dsp<n> plays 8-bit samples. */
export const sb16: Module = defineModule({
  name: "sb16",
  description: "Sound Blaster 16 and AWE cards",
  dependencies: [pnpCore],
  init(module) {
    const pnp = module.kernel.get(pnpLayer);
    module.use(pnp.addCardDriver(cardDriver));
    module.use(pnp.addDriver(onBoardDriver));
  },
});

function probeAudio(device: BoundPnpDevice): Chip {
  const { clock } = device;
  const ports = device.ports(RANGE.dsp);
  const dsp = new Dsp(ports, clock);
  if (!dsp.reset()) throw missingChip(device, "Sound Blaster DSP", ports.start);

  for (const index of [0, 1]) if (device.resource("dma", index)) device.dma(index);
  const irq = device.resource("irq")?.start;
  const midiHandlers = new Set<() => void>();
  if (irq !== undefined) {
    device.irq(0, () => {
      if (dsp.acknowledgeInterrupts().isMidiPending) for (const handler of midiHandlers) handler();
    });
  }
  runWhileBound(device, dsp);

  const name = freeNodeName(device, "dsp");
  const describe = (): string => `Sound Blaster DSP ${dsp.version()}`;
  registerMisc(device, {
    name,
    open: () => ({ read: () => `${describe()}\n`, write: (samples) => dsp.play(samples) }),
  });
  device.log.info(`${name}: ${describe()} at ${hex(ports.start)}, ${describeIrq(irq)}`);

  // The synthesiser also answers at the first four ports of the DSP's range.
  const fmPorts = device.resource("io", RANGE.synthesiser)
    ? device.ports(RANGE.synthesiser)
    : ports;
  addAuxiliaryDevice(device, synthesiser, { data: { ports: fmPorts, clock } });

  if (device.resource("io", RANGE.midi)) {
    const onInterrupt = (handler: () => void): Disposable => {
      midiHandlers.add(handler);
      return undoneBy(() => midiHandlers.delete(handler));
    };
    addAuxiliaryDevice(device, midiPort, {
      data: {
        ports: device.ports(RANGE.midi),
        clock,
        onInterrupt: irq === undefined ? undefined : onInterrupt,
      },
    });
  }
  return dsp;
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
