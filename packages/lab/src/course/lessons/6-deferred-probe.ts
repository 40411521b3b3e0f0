import { defineService } from "@plugbus/driver-core";
import { demand, type Bench } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";
import { lamps, pnpPanel } from "../panel.js";

async function demandWorkingLamp(bench: Bench): Promise<void> {
  await bench.write(await bench.open("lamp"), "on\n");
  demand(
    lamps(bench) === 1,
    '"on" was written to /dev/lamp, but the lamp is dark. Let the service\'s set() write its pattern to LAMPS.',
  );
}

function pullCard(bench: Bench): Promise<void> {
  return bench.run("Pulling the card", () => bench.machine.unplug("panel"));
}

const goals = [
  goal("The panel's driver offers its service", ({ machine }) => {
    demand(
      machine.kernel.find(defineService("lamp port")),
      "Nobody offers the lamp port. In the panel's probe, call device.provide(lampPort, port).",
    );
  }),
  goal("The lamp works although its driver loads first", async (bench) => {
    demand(
      bench.hasNode("lamp"),
      "The lamp's probe ran before the panel's, found no service, and gave up for good. device.require(lampPort) makes the kernel try it again later.",
    );
    await demandWorkingLamp(bench);
  }),
  goal("The lamp leaves when the panel does", async (bench) => {
    await pullCard(bench);
    demand(
      !bench.hasNode("lamp"),
      "The panel has been pulled out, but /dev/lamp is still there, and would write to ports that have gone. The kernel knows that one driver needs another only through device.require.",
    );
  }),
  goal("The lamp comes back with the panel", async (bench) => {
    await pullCard(bench);
    await bench.run("Plugging the card in", () => bench.machine.plug("panel"));
    await demandWorkingLamp(bench);
  }),
];

export const deferredProbe: CheckedLesson = {
  name: "deferred-probe",
  title: "Waiting for another driver",
  text: `A warning lamp is wired to the panel. It has a driver of its own, which touches no port: it asks
the panel's driver. But drivers load in any order, and a card may be plugged in an hour later.
What should a probe do when the driver that it needs is not there yet?

It should **defer**: step back, and let the kernel call it again when things have changed.

- \`device.provide(service, value)\` offers a service for as long as this driver is bound.
- \`device.require(service)\` returns the value, or else defers the probe until it is offered. It
  also makes the kernel unbind this driver before the provider leaves.

**Your task.** Make \`/dev/lamp\` exist exactly while the panel does. Leave the lamp's driver
first in the list.
`,
  machine: pnpPanel,
  commands: [
    "echo on > /dev/lamp",
    "act panel outputs",
    "unplug panel",
    "cat /sys/kernel/debug/devices_deferred",
    "plug panel",
    "ls /dev",
  ],
  ...listing`
import { definePlugin, defineService, KernelError } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpDriver } from "@plugbus/pnp-core";

const LAMPS = 1;
const DIRECTION = 3;

interface LampPort {
  set(pattern: number): void;
}

const lampPort = defineService<LampPort>("lamp port");

const lamp = definePlugin({
  name: "lamp",
  probe(device) {
${gap(
  `
    // TODO: wait for the service, rather than give up.
    const port = device.kernel.find(lampPort);
    if (!port) throw new KernelError("ENODEV", "there is no panel");`,
  `
    const port = device.require(lampPort);`,
)}

    registerMisc(device, {
      name: "lamp",
      open: () => ({
        write(bytes) {
          const word = new TextDecoder().decode(bytes).trim();
          if (word !== "on" && word !== "off") throw new KernelError("EINVAL", "write on or off");
          port.set(word === "on" ? 1 : 0);
        },
      }),
    });
  },
});

const panel = pnpDriver({
  name: "panel",
  ids: [{ id: "PLB0101" }],
  probe(device) {
    const ports = device.ports(0);
    ports.write8(DIRECTION, 0x02);
    const port: LampPort = { set: (pattern) => ports.write8(LAMPS, pattern) };
${gap(
  `
    // TODO: offer the port to other drivers.`,
  `
    device.provide(lampPort, port);`,
)}
  },
});

export default [lamp, panel];
`,
  goals,
};
