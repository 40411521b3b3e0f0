import { hex, hexBytes } from "@plugbus/pnp-format";
import type { QemuSetup } from "../setup.js";
import { FIRST_WORD_CHANNEL } from "../wav-tap.js";
import { irqOf, startsOf, wiring, type Action, type Model } from "./model.js";

const WAV_HEADER_LENGTH = 44;
const FM_PORT = 0x388;
/** QEMU aborts if its FM chip is put any higher. */
const HIGHEST_FM_BASE = 0x380;
/** Nothing else answers here. It is for a chip that is wanted only at 0x388. */
const SPARE_FM_BASE = 0xe0;
const MIXER_RATE = 8000;

/** The action gives a device's sound as unsigned 8-bit samples at 8 kHz, up to half a second late. */
function addMixer(setup: QemuSetup, id: string): Action {
  const { name, path } = setup.file();
  const format = `out.frequency=${MIXER_RATE},out.channels=1,out.format=u8`;
  setup.add("audiodev", "wav", `id=${id}`, `path=${name}`, format);
  const take = setup.follow(path);
  let headerLeft = WAV_HEADER_LENGTH;
  return {
    usage: "",
    run() {
      const added = take();
      const samples = added.subarray(headerLeft);
      headerLeft -= added.length - samples.length;
      return hexBytes(samples);
    },
  };
}

/** QEMU's FM chip answers at `base`, at `base` + 8 and at 0x388, so there is room for only one. */
function addFmChip(setup: QemuSetup, base: number): Action | undefined {
  if (setup.nextIndex("fm") > 0) return undefined;
  const port = base > HIGHEST_FM_BASE ? SPARE_FM_BASE : base;
  setup.add("device", "adlib", "audiodev=fm", `iobase=${port}`);
  return addMixer(setup, "fm");
}

export const fm: Model = (device, setup) => {
  const [base = FM_PORT] = startsOf(device, "io");
  if (base > HIGHEST_FM_BASE && base !== FM_PORT) return `its FM chip cannot be at ${hex(base)}`;
  const samples = addFmChip(setup, base);
  if (samples) return { actions: { "fm-samples": samples } };
  return base === FM_PORT ? {} : "it has only one FM chip";
};

export const soundBlaster: Model = (device, setup) => {
  const [base = 0, ...otherRanges] = startsOf(device, "io");
  const channels = startsOf(device, "dma");
  const dma = channels.find((channel) => channel < FIRST_WORD_CHANNEL) ?? 1;
  const dma16 = channels.find((channel) => channel >= FIRST_WORD_CHANNEL) ?? dma;
  const audiodev = `sound${setup.nextIndex("sound")}`;
  const mixed = addMixer(setup, audiodev);
  const { wav } = device.options;
  if (typeof wav === "string") {
    setup.tapWav({ base, irq: irqOf(device), dma: [...new Set([dma, dma16])], wav });
  }
  setup.add("device", "sb16", `audiodev=${audiodev}`, wiring(device), `dma=${dma},dma16=${dma16}`);

  const samples = addFmChip(setup, base);
  return {
    actions: { "mixer-samples": mixed, ...(samples && { "fm-samples": samples }) },
    lacks: [
      ...(otherRanges.some((start) => start !== FM_PORT) ? ["its MIDI port"] : []),
      ...(samples ? [] : ["a second FM chip"]),
      ...(device.options.input === undefined ? [] : ["its recording input"]),
    ],
  };
};
