import { demand, type Bench } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";

const RATE = 8000;
const NOTE_SAMPLES = 2000;
const NOTE_MICROSECONDS = (NOTE_SAMPLES / RATE) * 1_000_000;

/** The same square wave as `tone` in the listing makes. */
function tone(hertz: number): number[] {
  return Array.from({ length: NOTE_SAMPLES }, (_, index) =>
    Math.floor((2 * hertz * index) / RATE) % 2 ? 96 : 160,
  );
}

/** Lets what is playing end, and gives all that has been played. */
async function samplesPlayed(bench: Bench): Promise<Uint8Array> {
  await bench.run("The pause", () => bench.machine.kernel.sleep(2 * NOTE_MICROSECONDS));
  return bench.machine.pc.chip("sound", "sb").takeSamples();
}

function isTune(played: Uint8Array, notes: readonly number[]): boolean {
  return played.join() === notes.flatMap(tone).join();
}

const goals = [
  goal("A write plays its tone", async (bench) => {
    await bench.write(await bench.open("beep"), "440\n", "Give finished.wait a time-out.");
    const played = await samplesPlayed(bench);
    demand(
      played.length > 0,
      "The card played nothing. Start the DMA channel towards the device, and then call startCard.",
    );
    demand(
      played.length === NOTE_SAMPLES,
      `The card played ${played.length} samples of ${NOTE_SAMPLES}. Give the channel and the card the whole length.`,
    );
    demand(
      isTune(played, [440]),
      'What the card played is not the tone. Copy the samples into the buffer first, and start the channel with the direction "to-device".',
    );
  }),
  goal("A write returns when its tone has ended", async (bench) => {
    const file = await bench.open("beep");
    for (const note of ["262\n", "330\n"]) {
      const start = bench.now;
      await bench.write(file, note);
      const waited = bench.now - start;
      demand(
        waited > NOTE_MICROSECONDS * 0.9,
        `The write returned after ${waited} microseconds, while the card was still reading the buffer, which the next write would overwrite. Await finished.wait(call).`,
      );
    }
  }),
  goal("Two programs can play at once", async (bench) => {
    const [first, second] = [await bench.open("beep"), await bench.open("beep")];
    const both = bench.start(() =>
      Promise.allSettled([first.promises.write("262\n"), second.promises.write("392\n")]),
    );
    await both.outcome();
    demand(
      isTune(await samplesPlayed(bench), [262, 392]),
      "When two programs wrote at the same time, the second overwrote the buffer while the first tone was playing. Let them take turns: inUse.run(call, () => play(samples, call)).",
    );
  }),
];

export const dma: CheckedLesson = {
  name: "dma",
  title: "Sound by DMA",
  text: `This PC has a Sound Blaster, which needs 8,000 samples a second. The processor has better things
to do than hand them over one by one, so the card fetches them from memory by itself, through a
channel of the DMA controller. It interrupts when it has played the last.

The controller cannot reach all of memory, so the buffer comes from \`device.allocateDma\`. One
transfer then takes four steps:

- \`buffer.write(0, samples)\` fills the buffer.
- \`channel.start(buffer, { direction: "to-device" })\` prepares the controller.
- \`startCard(samples.length)\` tells the card to begin.
- \`await finished.wait(call, { timeout: 1_000_000 })\` sleeps until the handler has called
  \`finished.complete()\`. Hardware can fail, so never wait for it without a time-out.

There is only one buffer. \`inUse.run(call, fn)\` lets one \`fn\` run at a time.

**Your task.** Make \`echo 440 > /dev/beep\` play a tone of 440 Hz.
`,
  machine: `version: 1
isa:
  - name: sound
    chip: { name: sb, wav: tune.wav } # what it plays is saved there
    io: 0x220-0x22f
    irq: 5
    dma: 1
cmdline: beep.base=0x220 beep.irq=5
drivers: [] # none of the sample drivers
`,
  commands: [
    "echo 262 > /dev/beep",
    "echo 330 > /dev/beep",
    "echo 392 > /dev/beep",
    "cat /proc/dma",
  ],
  ...listing`
import { Completion, Mutex, type FileCall } from "@plugbus/driver-core";
import { isaDriverWithIrq } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";

const RESET = 0x6;
const COMMAND = 0xc;
const ACKNOWLEDGE = 0xe;

const SPEAKER_ON = 0xd1;
const SET_RATE = 0x40;
const PLAY = 0x14;

const RATE = 8000;
const NOTE_SAMPLES = 2000;

/** A quarter of a second of a square wave. */
function tone(hertz: number): Uint8Array {
  return Uint8Array.from({ length: NOTE_SAMPLES }, (_, index) =>
    Math.floor((2 * hertz * index) / RATE) % 2 ? 96 : 160,
  );
}

export default isaDriverWithIrq({
  name: "beep",
  extent: 16,
  probe(device, { base, irq }) {
    const ports = device.requestPorts(base, 16);
    const send = (...bytes: number[]) => bytes.forEach((byte) => ports.write8(COMMAND, byte));
    const startCard = (length: number) => send(PLAY, (length - 1) & 0xff, (length - 1) >> 8);
    for (const level of [1, 0]) {
      ports.write8(RESET, level);
      device.clock.delay(100);
    }
    send(SPEAKER_ON, SET_RATE, 256 - 1_000_000 / RATE);

    const channel = device.requestDma(1);
    const buffer = device.allocateDma(NOTE_SAMPLES);
    const finished = new Completion();
    const inUse = new Mutex();

    device.requestIrq(irq, () => {
      ports.read8(ACKNOWLEDGE);
      finished.complete();
    });

    async function play(samples: Uint8Array, call: FileCall): Promise<void> {
      finished.reinit(); // Forgets the interrupt of a tone that nobody waited for.
${gap(
  `
      // TODO: the four steps.`,
  `
      buffer.write(0, samples);
      channel.start(buffer, { direction: "to-device" });
      startCard(samples.length);
      await finished.wait(call, { timeout: 1_000_000 });`,
)}
    }

    registerMisc(device, {
      name: "beep",
      open: () => ({
        write(bytes, call) {
          const samples = tone(Number(new TextDecoder().decode(bytes)));
${gap(
  `
          // TODO: let writers take turns.
          return play(samples, call);`,
  `
          return inUse.run(call, () => play(samples, call));`,
)}
        },
      }),
    });
  },
});
`,
  goals,
};
