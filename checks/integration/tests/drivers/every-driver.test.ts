import { failEachAcquisition } from "@plugbus/machine/testing";
import { sampleDrivers } from "@plugbus/sample-drivers";
import { describe, expect, test } from "vitest";
import { machines } from "./machines.js";
import {
  boot,
  complaints,
  describeMachine,
  failureOf,
  files,
  nodes,
  open,
  readNow,
  write,
} from "./rig.js";

/** Any other card has to be found first, and is then pulled behind the kernel's back. */
async function bootWithoutChip(keys, label) {
  if (keys.isapnp) return boot({ ...keys, isapnp: [{ ...keys.isapnp[0], chip: "none" }] });
  const machine = await boot(keys);
  const { bus, name } = machine.devices().find(({ driver }) => driver !== null);
  const device = machine.kernel.findBus(bus).findDevice(name);
  await device.unbind();
  machine.pc.unplug(label);
  await device.probe();
  return machine;
}

test("each sample driver with a chip has a machine here", () => {
  const tested = new Set(["system", ...machines.flatMap(({ keys }) => keys.drivers)]);
  expect([...tested].sort()).toEqual(sampleDrivers.map(({ name }) => name).sort());
});

test("on a PC with no cards the drivers leave no device and no complaint", async () => {
  const machine = await boot({});
  expect(machine.devices()).toEqual([]);
  expect(complaints(machine)).toEqual([]);
  expect(machine.kernel.fs.list("/sys/bus/isa/drivers")).toEqual([]);
});

test("system leaks nothing, whichever acquisition fails", async () => {
  const node = { id: "PNP0C02", current: { io: "0x4d0-0x4d1", mem: "0xf0000-0xfffff" } };
  const machine = describeMachine({ drivers: ["system"], pnpbios: { nodes: [node] } });
  expect(await failEachAcquisition(machine)).toHaveLength(2);
});

describe.each(machines)("$title", ({ keys, label, nodes: expected }) => {
  const readAll = (machine) =>
    Promise.all(expected.map((node) => failureOf(() => readNow(machine, node))));

  test("binds without complaint, and no node blocks a reader that cannot wait", async () => {
    const machine = await boot(keys);
    expect(nodes(machine)).toEqual(expected);
    expect(complaints(machine)).toEqual([]);
    for (const outcome of await readAll(machine)) {
      expect(["no failure", "EAGAIN"]).toContain(outcome);
    }
    await machine.assertNoLeaks();
  });

  test("leaks nothing, whichever acquisition fails", async () => {
    const labels = await failEachAcquisition(describeMachine(keys), [], { files });
    expect(labels.filter((each) => each.startsWith("misc minor"))).toHaveLength(expected.length);
  });

  test("gives ENODEV on open files once the card is pulled, and works when it is back", async () => {
    const machine = await boot(keys);
    const opened = await Promise.all(expected.map((node) => open(machine, node)));
    await machine.unplug(label);
    expect(nodes(machine)).toEqual([]);
    for (const file of opened) expect(await failureOf(() => file.read())).toBe("ENODEV");

    await machine.plug(label);
    expect(nodes(machine)).toEqual(expected);
    expect(complaints(machine)).toEqual([]);
    await machine.assertNoLeaks();
  });

  test("does not hang on a card that has gone without the kernel knowing", async () => {
    const machine = await boot(keys);
    machine.pc.unplug(label);
    await readAll(machine);
    for (const node of expected) {
      await failureOf(() => write(machine, node, new Uint8Array(60)));
    }
    expect(machine.pc.host.clock.now()).toBeLessThan(1e6);
    await machine.assertNoLeaks();
  });

  // An IDE interface has no chip of its own: without a disk, it is merely empty.
  test.skipIf(keys.drivers[0] === "ata")(
    "logs a chip that is missing, and refuses the device with ENODEV",
    async () => {
      const machine = await bootWithoutChip(keys, label);
      const problems = machine.devices().flatMap(({ problem }) => problem ?? []);
      expect(problems).toEqual([expect.stringMatching(/^ENODEV: no .* answers at 0x/)]);
      expect(complaints(machine)).toEqual([expect.stringMatching(/: no .* answers at 0x/)]);
      expect(nodes(machine)).toEqual([]);
    },
  );

  test("binds again after an unbind, and after a suspend and a reboot", async () => {
    const machine = await boot(keys);
    for (const name of keys.drivers) await machine.kernel.modules.unload(name);
    for (const name of keys.drivers) await machine.kernel.modules.load(name);
    await machine.kernel.settle();
    await machine.kernel.suspend();
    await machine.kernel.resume();
    expect(nodes(machine)).toEqual(expected);
    expect(complaints(machine)).toEqual([]);
    await machine.reboot();
    expect(nodes(machine)).toEqual(expected);
  });
});
