// The drivers meet working chips in the integration tests. Here no port gives a sensible answer.
import { Kernel } from "@plugbus/driver-core";
import { installPcResources } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { describe, expect, test } from "vitest";
import { sampleDrivers } from "../src/index.js";

const MOST_ACCESSES = 20_000;

/** A kernel on a bus whose every port reads as `answer()`. It cuts short a driver that hangs. */
function kernelOn(answer) {
  let accesses = 0;
  const read = () => {
    if (++accesses > MOST_ACCESSES) throw new Error("the driver polls without end");
    return answer();
  };
  const ignore = () => undefined;
  const ports = { read8: read, read16: () => read() * 0x101, write8: ignore, write16: ignore };
  const clock = { now: () => 0, delay: ignore };
  const interrupts = { listen: () => ({ [Symbol.dispose]: ignore }) };
  const kernel = new Kernel({ clock });
  installPcResources(kernel, { ports, clock, interrupts });
  kernel.modules.add(...sampleDrivers);
  return kernel;
}

function failuresOn(kernel, bus) {
  return [...kernel.findBus(bus).devices()].map((device) => device.probeError?.code);
}

describe.each([0x00, 0xff])("on a bus that is stuck at %i", (value) => {
  test.each([
    ["serial", "base=0x300"],
    ["parport", "base=0x300"],
    ["gameport", "base=0x300"],
    ["ne2000", "base=0x300"],
    ["dio", "base=0x300 irq=5"],
    ["watchdog", "base=0x300"],
  ])("%s %s finds no chip", async (name, parameters) => {
    await using kernel = kernelOn(() => value);
    await kernel.modules.load(name, parameters);
    expect(failuresOn(kernel, "isa")).toEqual(["ENODEV"]);
  });

  test.each([
    ["floppy", "PNP0700"],
    ["sb16", "CTL0031"],
    ["opl3", "PNPB020"],
    ["mpu401", "PNPB006"],
  ])("%s finds no chip behind %s", async (name, id) => {
    await using kernel = kernelOn(() => value);
    await kernel.modules.load(pnpCore);
    const protocol = kernel.get(pnpLayer).addProtocol("test");
    protocol.addDevice({
      number: 0,
      ids: [id],
      options: { entries: [], priorities: [] },
      configuration: { active: true, settings: [{ kind: "io", start: 0x300, size: 16 }] },
      control: {},
    });
    await kernel.modules.load(name);
    expect(failuresOn(kernel, "pnp")).toEqual(["ENODEV"]);
  });

  test("the standard addresses hold no device", async () => {
    await using kernel = kernelOn(() => value);
    for (const name of ["serial", "parport", "gameport"]) await kernel.modules.load(name);
    expect(kernel.describeDevices().filter(({ bus }) => bus !== null)).toEqual([]);
  });
});

test.each(["dio", "watchdog"])("%s does not load without base=", async (name) => {
  await using kernel = kernelOn(() => 0xff);
  await expect(async () => kernel.modules.load(name)).rejects.toMatchObject({ code: "ENODEV" });
});
