import { readFileSync } from "node:fs";
import { hex, hexBytes } from "@plugbus/pnp-format";
import type { QemuSetup } from "../setup.js";
import { startsOf, wiring, type Action, type Model } from "./model.js";

const WAV_HEADER_LENGTH = 44;
const FM_PORT = 0x388;
/** QEMU aborts if its FM chip is put any higher. */
const HIGHEST_FM_BASE = 0x380;
/** Nothing else answers here. It is for a chip that is wanted only at 0x388. */
const SPARE_FM_BASE = 0xe0;
const FM_RATE = 8000;
const FIRST_WORD_CHANNEL = 5;

/**
 * QEMU's FM chip answers at `base`, at `base` + 8 and at 0x388, so there is room for only one. The
 * action gives its sound as unsigned 8-bit samples at 8 kHz, up to half a second late.
 */
function addFmChip(setup: QemuSetup, base: number): Action | undefined {
  if (setup.nextIndex("fm") > 0) return undefined;
  const { name, path } = setup.file();
  const format = `out.frequency=${FM_RATE},out.channels=1,out.format=u8`;
  setup.add("audiodev", "wav", "id=fm", `path=${name}`, format);
  setup.add(
    "device",
    "adlib",
    "audiodev=fm",
    `iobase=${base > HIGHEST_FM_BASE ? SPARE_FM_BASE : base}`,
  );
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

export const fm: Model = (device, setup) => {
  const [base = FM_PORT] = startsOf(device, "io");
  if (base > HIGHEST_FM_BASE && base !== FM_PORT) return `its FM chip cannot be at ${hex(base)}`;
  const samples = addFmChip(setup, base);
  if (samples) return { actions: { "fm-samples": samples } };
  return base === FM_PORT ? {} : "it has only one FM chip";
};

/** QEMU fills in the two lengths of a WAV header only when it exits. No samples make no file. */
function withLengths(wav: Buffer): Buffer {
  if (wav.length <= WAV_HEADER_LENGTH) return Buffer.alloc(0);
  wav.writeUInt32LE(wav.length - 8, 4);
  wav.writeUInt32LE(wav.length - WAV_HEADER_LENGTH, WAV_HEADER_LENGTH - 4);
  return wav;
}

export const soundBlaster: Model = (device, setup) => {
  const [base = 0, ...otherRanges] = startsOf(device, "io");
  const channels = startsOf(device, "dma");
  const dma = channels.find((channel) => channel < FIRST_WORD_CHANNEL) ?? 1;
  const dma16 = channels.find((channel) => channel >= FIRST_WORD_CHANNEL) ?? dma;
  const audiodev = `sound${setup.nextIndex("sound")}`;
  const { wav } = device.options;
  if (wav === undefined) setup.add("audiodev", "none", `id=${audiodev}`);
  else {
    // This is the output of QEMU's mixer. Without the mixer the samples would be exact, but play at
    // the wrong speed, and QEMU would abort at a block whose length is no multiple of 4.
    const { name, path } = setup.file();
    setup.add("audiodev", "wav", `id=${audiodev}`, `path=${name}`);
    setup.keepMedium(String(wav), "wav", () => withLengths(readFileSync(path)));
  }
  setup.add("device", "sb16", `audiodev=${audiodev}`, wiring(device), `dma=${dma},dma16=${dma16}`);

  const samples = addFmChip(setup, base);
  return {
    actions: samples ? { "fm-samples": samples } : {},
    lacks: [
      ...(otherRanges.some((start) => start !== FM_PORT) ? ["its MIDI port"] : []),
      ...(samples ? [] : ["a second FM chip"]),
      ...(device.options.input === undefined ? [] : ["its recording input"]),
    ],
  };
};
