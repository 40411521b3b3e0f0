import { demand, type Bench } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";
import { demandWakeUp, pnpPanel } from "../panel.js";

const crowdedPc = `${pnpPanel}reserved: { io: [0x280-0x297], irq: [5, 7] }\n`;

async function demandWorkingPanel(bench: Bench): Promise<void> {
  const advice =
    "Pass onInterrupt to device.irq(0, handler), and use the ports of device.ports(0).";
  await demandWakeUp(bench, await bench.open("panel"), 4, advice);
}

const goals = [
  goal("The driver is matched with the device", ({ machine }) => {
    const panel = machine.devices().find(({ bus }) => bus === "pnp");
    demand(
      panel?.driver ?? panel?.problem,
      "No driver took the device. List its id under `ids`. PLB0100 is the id of the card, and a driver binds to a device on the card: look under `devices` in the machine's description.",
    );
  }),
  goal("A press reaches a reader", demandWorkingPanel),
  goal(
    "It also works in a PC where the usual ports and IRQ are taken",
    async (bench) => {
      demand(
        bench.hasNode("panel"),
        "In this PC the kernel put the card in another place, and the probe failed. Name no address and no IRQ number: use device.ports(0) and device.irq(0, handler).",
      );
      await demandWorkingPanel(bench);
    },
    crowdedPc,
  ),
];

export const plugAndPlay: CheckedLesson = {
  name: "plug-and-play",
  title: "Plug and Play",
  text: `The new model of the panel has no jumpers. It tells the kernel what it is and which ports and
IRQs it could use. The kernel finds the driver that lists the device's id, chooses resources
that are free, switches the device on, and only then calls \`probe\`.

So a driver never names an address. It asks for "my first port range" and "my first IRQ":

- \`ids: [{ id: "ABC1234" }]\` says which devices it drives.
- \`device.ports(0)\` claims the first port range.
- \`device.irq(0, handler)\` handles the first IRQ.

**Your task.** Find the id of the panel's device in the machine's description, and turn your
driver from lesson 3 into a Plug and Play driver.
`,
  machine: pnpPanel,
  commands: [
    "cat /sys/bus/pnp/devices/00:01.00/id",
    "cat /sys/bus/pnp/devices/00:01.00/resources",
    "act panel inputs 0 4",
    "cat /dev/panel",
  ],
  ...listing`
import { WaitQueue } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpDriver } from "@plugbus/pnp-core";

const BUTTONS = 0;
const INTERRUPT_ENABLE = 4;
const ACKNOWLEDGE = 5;

export default pnpDriver({
  name: "panel",
${gap(
  `
  ids: [{ id: "ABC1234" }], // TODO: the id of the panel's device.`,
  `
  ids: [{ id: "PLB0101" }],`,
)}
  probe(device) {
${gap(
  `
    const ports = device.requestPorts(0x300, 8); // TODO: the card is no longer there.`,
  `
    const ports = device.ports(0);`,
)}
    const lines: string[] = [];
    const readers = new WaitQueue();

    function onInterrupt(): void {
      ports.write8(ACKNOWLEDGE, 1);
      lines.push(ports.read8(BUTTONS) + "\\n");
      readers.wake();
    }

${gap(
  `
    device.requestIrq(5, onInterrupt); // TODO: it may be another line.`,
  `
    device.irq(0, onInterrupt);`,
)}
    ports.write8(INTERRUPT_ENABLE, 1);
    device.onRelease(() => ports.write8(INTERRUPT_ENABLE, 0));

    registerMisc(device, {
      name: "panel",
      open: () => ({ read: (_length, call) => readers.wait(call, () => lines.shift()) }),
    });
  },
});
`,
  goals,
};
