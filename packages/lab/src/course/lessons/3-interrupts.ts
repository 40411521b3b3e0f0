import { demand, fail, shown } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";
import {
  demandLine,
  demandWakeUp,
  interruptsEnabled,
  jumperedPanel,
  press,
  unloadDriver,
} from "../panel.js";

const goals = [
  goal("Each press causes an interrupt", async (bench) => {
    const file = await bench.open("panel");
    demand(
      interruptsEnabled(bench),
      "The card has not been told to interrupt. Write 1 to INTERRUPT_ENABLE, after the handler is in place.",
    );
    press(bench, 1);
    const text = await bench.read(file, "Request the IRQ that the probe is given.");
    demandLine(text, 1, "Let the handler add the value of BUTTONS to the lines.");
    press(bench, 3);
    const second = await bench.startRead(file).outcome();
    demand(
      second.status === "returned" && second.value !== "",
      "The first press got through, but the second did not. The card is still waiting for an answer to its first interrupt: write 1 to ACKNOWLEDGE in the handler.",
    );
  }),
  goal("A read waits while nothing happens", async (bench) => {
    const reading = bench.startRead(await bench.open("panel"));
    if ((await reading.outcome()).status === "waiting") return;
    const text = await bench.finish(reading, "Reading /dev/panel");
    fail(
      `No button was pressed, but the read returned ${shown(text)} at once. Return readers.wait(call, () => lines.shift()).`,
    );
  }),
  goal("A press wakes a waiting reader", async (bench) => {
    const advice = "Call readers.wake() in the handler, after adding the line.";
    await demandWakeUp(bench, await bench.open("panel"), 4, advice);
  }),
  goal("No press is lost while nobody reads", async (bench) => {
    const file = await bench.open("panel");
    const presses = [1, 3, 2];
    for (const buttons of presses) press(bench, buttons);
    const advice = "Keep every line, and give each read the oldest one.";
    for (const buttons of presses) demandLine(await bench.read(file, advice), buttons, advice);
  }),
  goal("The card is silent once the driver has left", async (bench) => {
    await unloadDriver(bench);
    demand(
      !interruptsEnabled(bench),
      "The driver has been unloaded, and the card can still interrupt. Use device.onRelease to write 0 to INTERRUPT_ENABLE.",
    );
  }),
];

export const interrupts: CheckedLesson = {
  name: "interrupts",
  title: "Interrupts and a blocking read",
  text: `A program should not have to keep asking whether a button is down. The card can interrupt the
processor when its buttons change, and a reader can sleep until then.

| Offset | Register         | Meaning                                             |
| ------ | ---------------- | --------------------------------------------------- |
| 4      | INTERRUPT_ENABLE | 1: interrupt when the buttons change. 0: stay quiet |
| 5      | ACKNOWLEDGE      | Write 1 to end an interrupt, or no other will come  |

- \`device.requestIrq(irq, handler)\` calls the handler at each interrupt.
- \`readers.wait(call, poll)\` sleeps until \`poll\` returns something other than \`undefined\`.
  It polls at once, and again at each \`readers.wake()\`.
- The kernel takes back the ports and the IRQ when the driver leaves, but it cannot know how to
  silence this card. \`device.onRelease(action)\` tells it.

**Your task.** Make each change of the buttons one line of \`/dev/panel\`.
`,
  machine: jumperedPanel(),
  commands: [
    "act panel inputs 0 1",
    "act panel inputs 0 3",
    "cat /dev/panel",
    "cat /dev/panel",
    "cat /proc/interrupts",
  ],
  ...listing`
import { WaitQueue } from "@plugbus/driver-core";
import { isaDriverWithIrq } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";

const BUTTONS = 0;
const INTERRUPT_ENABLE = 4;
const ACKNOWLEDGE = 5;

export default isaDriverWithIrq({
  name: "panel",
  extent: 8,
  probe(device, { base, irq }) {
    const ports = device.requestPorts(base, 8);
    const lines: string[] = [];
    const readers = new WaitQueue();

    device.requestIrq(irq, () => {
${gap(
  `
      // TODO: acknowledge the interrupt.`,
  `
      ports.write8(ACKNOWLEDGE, 1);`,
)}
      lines.push(ports.read8(BUTTONS) + "\\n");
${gap(
  `
      // TODO: wake the readers.`,
  `
      readers.wake();`,
)}
    });

${gap(
  `
    // TODO: let the card interrupt, and silence it when the driver leaves.`,
  `
    ports.write8(INTERRUPT_ENABLE, 1);
    device.onRelease(() => ports.write8(INTERRUPT_ENABLE, 0));`,
)}

    registerMisc(device, {
      name: "panel",
      open: () => ({
        read(_length, call) {
${gap(
  `
          // TODO: wait until there is a line.
          return lines.shift() ?? "";`,
  `
          return readers.wait(call, () => lines.shift());`,
)}
        },
      }),
    });
  },
});
`,
  goals,
};
