import { errorCode, type OpenFile } from "@plugbus/driver-core";
import { demand, shown, type Bench } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";
import { demandLine, jumperedPanel, press } from "../panel.js";

const BOUNCE_INTERVAL = 400;
const REST = 30_000;
const SECOND = 1_000_000;

/** Moves the first button as a real one moves, and fails unless one line reports where it ends. */
async function demandOneLine(
  bench: Bench,
  file: OpenFile,
  levels: readonly number[],
): Promise<void> {
  const { kernel } = bench.machine;
  const start = bench.now;
  await bench.run("The bouncing", async () => {
    for (const level of levels) {
      press(bench, level);
      await kernel.sleep(BOUNCE_INTERVAL);
    }
  });
  demand(
    bench.now - start < 2 * BOUNCE_INTERVAL * levels.length,
    "The driver kept the processor busy while the contacts settled, and the whole PC stood still. Use `await device.sleep`, in the bottom half.",
  );
  await bench.run("The pause", () => kernel.sleep(REST));

  const lines: string[] = [];
  while (lines.length <= levels.length) {
    const outcome = await bench.startRead(file, { nonBlocking: true }).outcome();
    if (outcome.status !== "returned" || outcome.value === "") break;
    lines.push(outcome.value);
  }
  const [first] = lines;
  demand(first, "The button moved, but no line came of it. Let the handler queue the bottom half.");
  const advice = lines.every((line) => line === first)
    ? "The later bounces queued the work again. Add a line only if BUTTONS differs from the last one reported."
    : "Look at BUTTONS only in the bottom half, after sleeping for SETTLING_TIME.";
  demand(
    lines.length === 1,
    `One movement of a button gave ${lines.length} lines: ${shown(lines.join(""))}. ${advice}`,
  );
  demandLine(first, levels.at(-1) ?? 0, "Read BUTTONS after the sleep, and not before it.");
}

const goals = [
  goal("A bouncing press gives one line, and so does its release", async (bench) => {
    const file = await bench.open("panel");
    await demandOneLine(bench, file, [1, 0, 1, 0, 1]);
    await demandOneLine(bench, file, [0, 1, 0]);
  }),
  goal("A waiting reader gets the line", async (bench) => {
    const file = await bench.open("panel");
    press(bench, 2);
    const start = bench.now;
    const advice = "Call readers.wake() after adding the line.";
    demandLine(await bench.read(file, advice), 2, advice);
    demand(bench.now - start < REST, `The reader slept on although there was a line. ${advice}`);
  }),
  goal("A read gives up after one second", async (bench) => {
    const file = await bench.open("panel");
    const start = bench.now;
    const outcome = await bench.startRead(file).outcome();
    const advice = "Pass { timeout: READ_TIMEOUT } to readers.wait.";
    demand(outcome.status !== "waiting", `With no press, the read waited for ever. ${advice}`);
    demand(
      outcome.status === "threw" && errorCode(outcome.error) === "ETIMEDOUT",
      `With no press, the read must fail with ETIMEDOUT. ${advice}`,
    );
    const waited = bench.now - start;
    demand(
      Math.abs(waited - SECOND) < SECOND / 10,
      `The read gave up after ${waited} microseconds, and a second has ${SECOND}. ${advice}`,
    );
  }),
];

export const bottomHalf: CheckedLesson = {
  name: "bottom-half",
  title: "A bottom half and a time-out",
  text: `Real contacts bounce: one press opens and closes them several times within 2 ms. The cure is to
wait until they have settled, and only then look. But an interrupt handler must not wait, since
everything else stops while it runs. So it does only what is urgent, and hands the rest to a
**bottom half**, which runs later and may sleep.

- \`work.queue(fn)\` runs \`fn\` once the handler has returned. If \`fn\` is running already, it
  will run once more afterwards.
- \`await device.sleep(microseconds)\` waits without holding anything else up.
- \`readers.wait(call, poll, { timeout })\` fails with ETIMEDOUT when the time is up. Time is
  virtual here, so a second costs you nothing.

**Your task.** Make one press give one line, however much it bounces. Make a read give up after
one second without a press.
`,
  machine: jumperedPanel(),
  commands: [
    "act panel inputs 0 1",
    "act panel inputs 0 0",
    "act panel inputs 0 1",
    "sleep 0.1",
    "cat /dev/panel",
  ],
  ...listing`
import { WaitQueue, WorkQueue } from "@plugbus/driver-core";
import { isaDriverWithIrq } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";

const BUTTONS = 0;
const INTERRUPT_ENABLE = 4;
const ACKNOWLEDGE = 5;

// Times are in microseconds.
const SETTLING_TIME = 5_000;
const READ_TIMEOUT = 1_000_000;

export default isaDriverWithIrq({
  name: "panel",
  extent: 8,
  probe(device, { base, irq }) {
    const ports = device.requestPorts(base, 8);
    const lines: string[] = [];
    const readers = new WaitQueue();
    const work = new WorkQueue(device);
    let reported = ports.read8(BUTTONS);

    // The bottom half.
    async function debounce(): Promise<void> {
${gap(
  `
      // TODO: sleep, and then report the buttons if they differ from the last report.`,
  `
      await device.sleep(SETTLING_TIME);
      const buttons = ports.read8(BUTTONS);
      if (buttons === reported) return;
      reported = buttons;
      lines.push(buttons + "\\n");
      readers.wake();`,
)}
    }

    device.requestIrq(irq, () => {
      ports.write8(ACKNOWLEDGE, 1);
${gap(
  `
      // TODO: move these two lines to the bottom half, and queue that.
      lines.push(ports.read8(BUTTONS) + "\\n");
      readers.wake();`,
  `
      work.queue(debounce);`,
)}
    });
    ports.write8(INTERRUPT_ENABLE, 1);
    device.onRelease(() => ports.write8(INTERRUPT_ENABLE, 0));

    registerMisc(device, {
      name: "panel",
      open: () => ({
${gap(
  `
        // TODO: give up after READ_TIMEOUT.
        read: (_length, call) => readers.wait(call, () => lines.shift()),`,
  `
        read: (_length, call) => readers.wait(call, () => lines.shift(), { timeout: READ_TIMEOUT }),`,
)}
      }),
    });
  },
});
`,
  goals,
};
