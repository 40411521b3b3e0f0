import { errorCode } from "@plugbus/driver-core";
import { demand, type Bench } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";
import { demandWakeUp, interruptsEnabled, lamps, panelChip, pnpPanel } from "../panel.js";

const WAKE_ADVICE = "Call readers.wake() in the handler.";

async function lightAndSuspend(bench: Bench): Promise<void> {
  await bench.write(await bench.open("panel"), "5\n");
  await bench.run("The suspend", () => bench.machine.kernel.suspend());
}

const goals = [
  goal("Pulling the card ends a waiting read with ENODEV", async (bench) => {
    const advice =
      "The kernel cannot end a promise that the driver made itself, so it waits for that read for ever. Wait through readers.wait(call, poll).";
    const reading = bench.startRead(await bench.open("panel"));
    demand((await reading.outcome()).status === "waiting", "A read must wait for a press.");
    await bench.run("Pulling the card", () => bench.machine.unplug("panel"), advice);
    const outcome = await reading.outcome();
    demand(
      outcome.status === "threw" && errorCode(outcome.error) === "ENODEV",
      "The read did not fail with ENODEV. Return the result of readers.wait, and catch nothing.",
    );
  }),
  goal("A press still wakes a reader", async (bench) => {
    await demandWakeUp(bench, await bench.open("panel"), 1, WAKE_ADVICE);
  }),
  goal("The card is dark and silent while the PC sleeps", async (bench) => {
    await lightAndSuspend(bench);
    demand(
      !lamps(bench) && !interruptsEnabled(bench),
      "The PC is asleep, but the card is still running. Call panel.stop() in suspend.",
    );
  }),
  goal("After waking, the card is as it was", async (bench) => {
    const file = await bench.open("panel");
    await lightAndSuspend(bench);
    panelChip(bench).reset();
    await bench.run("The resume", () => bench.machine.kernel.resume());
    const lit = lamps(bench);
    demand(
      lit !== undefined,
      "The PC is awake, but the lamps have no power. Call panel.start() in resume.",
    );
    demand(
      lit === 5,
      `The lamps show ${lit}, and before the suspend they showed 5. The card has lost its registers: keep the pattern in a variable, and let start() write it again.`,
    );
    await demandWakeUp(bench, file, 2, "Let start() enable the card's interrupt again.");
  }),
];

export const unplugAndSuspend: CheckedLesson = {
  name: "unplug-suspend",
  title: "Surviving unplug and suspend",
  text: `This driver works on a good day. It has two faults that show on a bad one.

**The card is pulled out** while a program is waiting in \`read\`. The kernel lets every call end
before it takes a driver away. It can end a wait that goes through \`call\`, such as
\`readers.wait(call, poll)\`, but not a promise that the driver made itself.

**The PC goes to sleep.** The kernel calls \`suspend\`, and the card loses power and forgets its
registers. Later the kernel calls \`resume\`. Both receive whatever the probe returned. Only the
driver can know what the registers held, so it must keep a copy.

**Your task.** Mend both, so that a waiting reader learns that the card has gone, and so that the
lamps go dark for the night and come back as they were.
`,
  machine: pnpPanel,
  commands: [
    "echo 5 > /dev/panel",
    "suspend",
    "resume",
    "act panel outputs",
    "open /dev/panel",
    "read -w 3",
    "unplug panel",
  ],
  ...listing`
import { WaitQueue } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpDriver } from "@plugbus/pnp-core";

const BUTTONS = 0;
const LAMPS = 1;
const DIRECTION = 3;
const INTERRUPT_ENABLE = 4;
const ACKNOWLEDGE = 5;

export default pnpDriver({
  name: "panel",
  ids: [{ id: "PLB0101" }],
  probe(device) {
    const ports = device.ports(0);
    const lines: string[] = [];
${gap(
  `
    // TODO: replace this with a WaitQueue, as in lesson 3.
    let wakeReader = () => {};`,
  `
    const readers = new WaitQueue();
    let pattern = 0;`,
)}

    function start(): void {
${gap(
  `
      // TODO: put the lamps back as they were.`,
  `
      ports.write8(LAMPS, pattern);`,
)}
      ports.write8(DIRECTION, 0x02);
      ports.write8(INTERRUPT_ENABLE, 1);
    }

    function stop(): void {
      ports.write8(INTERRUPT_ENABLE, 0);
      ports.write8(DIRECTION, 0);
    }

    device.irq(0, () => {
      ports.write8(ACKNOWLEDGE, 1);
      lines.push(ports.read8(BUTTONS) + "\\n");
${gap(
  `
      wakeReader();`,
  `
      readers.wake();`,
)}
    });
    start();
    device.onRelease(stop);

    registerMisc(device, {
      name: "panel",
      open: () => ({
${gap(
  `
        async read(_length, call) {
          if (lines.length === 0) await new Promise<void>((resolve) => (wakeReader = resolve));
          return lines.shift() ?? "";
        },
        write(bytes) {
          const pattern = Number(new TextDecoder().decode(bytes));`,
  `
        read: (_length, call) => readers.wait(call, () => lines.shift()),
        write(bytes) {
          pattern = Number(new TextDecoder().decode(bytes));`,
)}
          ports.write8(LAMPS, pattern);
        },
      }),
    });
    return { start, stop };
  },

  suspend(_device, panel) {
${gap(
  `
    // TODO: stop the card.`,
  `
    panel.stop();`,
)}
  },

  resume(_device, panel) {
${gap(
  `
    // TODO: start it again.`,
  `
    panel.start();`,
)}
  },
});
`,
  goals,
};
