import assert from "node:assert/strict";
import type { Guest } from "../guest/linux.js";
import type { DriverCheck } from "./check.js";

/** Half a second at the rate with which /dev/dsp opens. */
const CLIP_LENGTH = 4000;
/** The driver starts the DSP and then pauses it, so the first samples may pass before the clip. */
const LEAD_IN = 64;
const CLIP = Buffer.from(
  Array.from({ length: CLIP_LENGTH }, (_, at) => 1 + (((at * at) % 9973) % 255)),
);
const MAKE_CLIP =
  `awk 'BEGIN { for (at = -${LEAD_IN}; at < ${CLIP_LENGTH}; at++)` +
  ` printf "%c", at < 0 ? 128 : 1 + at * at % 9973 % 255 }' >/clip`;

const resources = [
  { irq: [5, 7, 10] },
  { dma: [1, 3] },
  { dma: [5, 6, 7] },
  { io: { min: "0x220", max: "0x280", align: 32, size: 16 } },
  { io: { min: "0x300", max: "0x330", align: 48, size: 2 } },
  { io: "0x388-0x38b" },
];

/** Plays the clip, and returns what the card put out and the channels that carried it. */
async function play({ shell, pc }: Guest): Promise<{ samples: Buffer; channels: number[] }> {
  const channels = new Set<number>();
  using _watch = pc.on("dma", ({ channel }) => channels.add(channel));
  assert.equal(await shell.run("dd if=/clip of=/dev/dsp bs=64k 2>/dev/null || echo failed"), "");
  return { samples: Buffer.from(pc.chip("sound", "sb16").takeSamples()), channels: [...channels] };
}

export const playbackCheck: DriverCheck = {
  name: "snd-sb16 plays a clip that arrives byte for byte, on both DMA channels, and records it",
  cards: [{ name: "sound", card: { id: "CTL0024", devices: [{ id: "CTL0031", resources }] } }],
  async run(guest) {
    const { shell, pc } = guest;
    assert.equal(await shell.run(`load snd-sb16; load snd-pcm-oss; ${MAKE_CLIP}`), "");

    // Left to itself, the driver widens the samples and plays them on the word channel.
    const wide = await play(guest);
    const widened = Buffer.from([...CLIP].flatMap((sample) => [0, sample ^ 0x80]));
    assert.deepEqual(wide.channels, [5]);
    assert.ok(wide.samples.includes(widened), "the 16-bit samples are not those of the clip");

    // While a recording holds the word channel, they go out as they are.
    assert.equal(await shell.run("exec 3</dev/dsp"), "");
    const narrow = await play(guest);
    assert.deepEqual(narrow.channels, [1]);
    assert.ok(narrow.samples.includes(CLIP), "the 8-bit samples are not those of the clip");

    const input = Buffer.concat([Buffer.alloc(LEAD_IN, 0x80), CLIP]);
    pc.chip("sound", "sb16").feed(input, { rate: 8000, bits: 8, channels: 1 });
    const recording = await shell.run(`dd bs=${input.length} count=1 <&3 2>/dev/null`);
    assert.ok(Buffer.from(recording, "latin1").includes(CLIP), "the recording is not the clip");
  },
};
