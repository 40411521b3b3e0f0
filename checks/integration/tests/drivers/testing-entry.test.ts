import { pcResources } from "@plugbus/pc-resources";
import { pnpDriver, pnpLayer } from "@plugbus/pnp-core";
import { bootTestMachine, failEachAcquisition } from "@plugbus/machine/testing";
import { describe, expect, test } from "vitest";

const yaml = `
  version: 1
  isapnp:
    - name: port
      card: { id: PLB0001, devices: [{ id: PNP0501, resources: { io: 0x2f8-0x2ff, irq: 3 } }] }
    - name: spare
      plugged: false
      card: { id: PLB0002, devices: [{ id: PLB0002, resources: { io: 0x300-0x307 } }] }
`;

const driverWith = (probe, id = "PNP0501") => pnpDriver({ name: "mine", ids: [{ id }], probe });

const tidy = driverWith((device) => {
  device.ports(0);
  device.irq(0, () => {});
});

/** Its claim belongs to the kernel, and is given back by hand: but only if the probe gets through. */
const leaksOnFailure = driverWith((device) => {
  const ports = device.kernel.get(pcResources).requestPorts(device.kernel, 0x2f8, 8);
  device.irq(0, () => {});
  device.use(ports);
});

describe("bootTestMachine", () => {
  test("takes a driver file's default export, and loads no sample driver unasked", async () => {
    const file = (api) => api.pnpDriver({ name: "mine", ids: [{ id: "PNP0501" }] });
    await using machine = await bootTestMachine(yaml, file);
    await using without = await bootTestMachine(yaml);
    await using sample = await bootTestMachine(`${yaml}  drivers: [serial]`);
    const drivers = [machine, without, sample].map((each) => each.devices()[0].driver);
    expect(drivers).toEqual(["mine", null, "serial"]);
  });

  test("names the line of a mistake in the description", async () => {
    const booting = bootTestMachine("version: 1\ndrivers: [mien]", tidy);
    await expect(booting).rejects.toThrow(/:2:.*mine/);
  });

  test("does not take cards that came and went for leaks", async () => {
    await using machine = await bootTestMachine(yaml, tidy);
    await machine.unplug("port");
    await machine.plug("spare");
    await machine.reboot();
    await machine.plug("port");
    await expect(machine.assertNoLeaks()).resolves.toBeUndefined();
    expect(machine.kernel.fs.exists("/sys/module/mine")).toBe(false);
  });

  test.each([
    [
      "a claim",
      (device) => void device.kernel.get(pcResources).requestDma(device.kernel, 3),
      "[dma 3] held by",
    ],
    ["a device", (device) => void device.kernel.addDevice({ name: "stray" }), "/stray"],
    [
      "a PnP device that is on",
      (device) => device.kernel.get(pnpLayer).findDevice("PLB0002")?.activate(),
      "switched on",
    ],
  ])("reports %s left behind", async (_, probe, leak) => {
    await using machine = await bootTestMachine(yaml.replace("false", "true"), driverWith(probe));
    await expect(machine.assertNoLeaks()).rejects.toThrow(leak);
  });
});

describe("failEachAcquisition", () => {
  test("fails each in turn, and gives their labels", async () => {
    expect(await failEachAcquisition(yaml, tidy)).toEqual([
      "the activation",
      "[io  0x02f8-0x02ff]",
      "[irq 3]",
    ]);
  });

  test("finds a leak that shows only on a failure path", async () => {
    await using machine = await bootTestMachine(yaml, leaksOnFailure);
    await machine.assertNoLeaks();
    await expect(failEachAcquisition(yaml, leaksOnFailure)).rejects.toThrow(
      /after failing acquisition 2 \(\[irq 3\]\):\n.*0x02f8/,
    );
  });

  test("finds hardware that is left running, through observe", async () => {
    const observe = ({ pc }) => [`watchdog ${pc.act("card", "status").split(",")[0]}`];
    const card = yaml.replace("name: port", "name: card\n      chip: watchdog");
    const careless = driverWith((device) => device.ports(0).write8(1, 0x01));
    await expect(failEachAcquisition(card, careless, { observe })).rejects.toThrow("running");
  });

  test("refuses to pass when the driver binds nothing", async () => {
    const wrongId = driverWith(() => {}, "PNP0400");
    await expect(failEachAcquisition(yaml, wrongId)).rejects.toThrow("no device was bound");
    const broken = driverWith((device) => device.dma(0));
    await expect(failEachAcquisition(yaml, broken)).rejects.toThrow("has no dma resource");
  });
});
