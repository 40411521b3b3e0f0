import { describe, expect, test, vi } from "vitest";
import { pnpCore } from "../src/index.js";
import { dma, held, io, irq, set } from "./options.js";
import { bareKernel, failure, fakeDevice, machine, shown } from "./rig.js";

const wanting = (...needs) => fakeDevice("TST0001", needs);
const greedyTrap = () => [wanting(irq(5, 10, 11)), wanting(irq(5, 10)), wanting(irq(5))];

test.each([[[0, 1, 2]], [[0, 2, 1]], [[1, 0, 2]], [[1, 2, 0]], [[2, 0, 1]], [[2, 1, 0]]])(
  "the solver serves every device in the order %j",
  (order) => {
    const { devices } = machine(greedyTrap());
    for (const index of order) devices[index].activate();
    expect(devices.map(({ resources }) => resources[0].start)).toEqual([11, 10, 5]);
  },
);

test("first fit leaves the last device without, and says who has its line", () => {
  const { devices } = machine(greedyTrap(), "pnp.allocator=first-fit");
  devices[0].activate();
  expect(failure(() => devices[2].activate())).toMatch(
    /^EBUSY: unable to assign resources: .*00:00/,
  );
});

test("devices that come together are planned together, though their driver is waiting", () => {
  const { layer, addCard, protocol } = machine();
  layer.addDriver({ name: "any", ids: [{ id: "ANYDEVS" }] });
  protocol.together(() => greedyTrap().map((spec, number) => addCard(number, "TST0000", [spec])));
  expect(layer.devices.map(({ node }) => node.state)).toEqual(["bound", "bound", "bound"]);
});

test("a driver's claims on its own resources add nothing to the problem", () => {
  const { layer } = machine([wanting(io(0x300, 8), irq(5)), wanting(io(0x320, 8), irq(7))]);
  const assign = vi.spyOn(layer.assigner, "assign");
  layer.addDriver({
    name: "claims",
    ids: [{ id: "TST0001" }],
    probe: (device) => [device.ports(0), device.irq(0, () => {})],
  });
  const [first, second] = assign.mock.calls.map(([{ reservations }]) => reservations.length);
  expect(second - first).toBe(2);
});

describe("a device that would cost two others", () => {
  const rivals = () =>
    machine([fakeDevice("NIC0001", [irq(5), dma(1)]), wanting(irq(5)), wanting(dma(1))]);
  const driver = { name: "nic", ids: [{ id: "NIC0001" }] };

  test("is refused, and the log says that no driver wants those", () => {
    const { layer, log, devices } = rivals();
    layer.addDriver(driver);
    expect(devices[0].node.probeError.code).toBe("EBUSY");
    const lines = log().filter((line) => line.includes("unable to assign resources"));
    expect(lines).toEqual([expect.stringMatching(/00:0[12].*no driver has asked/)]);
  });

  test.each([
    ["it is required", ([nic]) => nic.setWishes({ required: true })],
    ["one of them is skipped", ([, other]) => other.setWishes({ skip: true })],
    ["one of them is disabled", ([, other]) => other.disable()],
  ])("is served once %s", (_, change) => {
    const { layer, devices } = rivals();
    change(devices);
    layer.addDriver(driver);
    expect(shown(devices[0].resources)).toBe("irq 5, dma 1");
  });
});

test("an active device is never moved", () => {
  const configuration = { active: true, settings: [held("irq", 5)] };
  const { devices } = machine([
    fakeDevice("TST0001", [irq(5, 7)], { configuration }),
    wanting(irq(5)),
  ]);
  expect(failure(() => devices[1].activate())).toMatch(/^EBUSY.*00:00/);
  expect(shown(devices[0].resources)).toBe("irq 5");
});

test("the solver keeps clear of the aliases of an active device", () => {
  const configuration = { active: true, settings: [held("io", 0x2e8, 8)] };
  const { devices } = machine([
    fakeDevice("TST0001", [io(0x2e8, 8, { decode: 10 })], { configuration }),
    wanting(io(0x42e8, 8, { max: 0x4300, align: 0x18 })),
  ]);
  devices[1].activate();
  expect(shown(devices[1].resources)).toBe("io 0x4300-0x4307");
});

describe.each(["solver", "first-fit"])("with the %s", (allocator) => {
  const parameter = `pnp.allocator=${allocator}`;

  test("the reserve parameters are kept clear", () => {
    const memory = {
      kind: "mem",
      min: 0xd0000,
      max: 0xdc000,
      align: 0x4000,
      size: 0x4000,
      flags: 0,
      addressBits: 24,
    };
    const { devices } = machine(
      [wanting(irq(5, 10, 11), dma(1, 3), io(0x300, 8, { max: 0x340 }), memory)],
      `${parameter} pnp_reserve_irq=5,10 pnp_reserve_dma=1 pnp_reserve_io=0x300,8,0x308,1 pnp_reserve_mem=0xd0000,0x4001`,
    );
    devices[0].activate();
    expect(shown(devices[0].resources)).toBe("irq 11, dma 3, io 0x310-0x317, mem 0xd8000-0xdbfff");
  });

  test("a pin moves a device that firmware left elsewhere", () => {
    const configuration = { active: true, settings: [held("irq", 5)] };
    const spec = fakeDevice("TST0001", [set(), irq(5, 7)], { configuration });
    const { devices } = machine([spec], parameter);
    devices[0].setWishes({ pin: { irq: [5] } });
    expect(devices[0].active).toBe(true);
    devices[0].setWishes({ pin: { irq: [7] } });
    devices[0].activate();
    expect(shown(spec.hardware.settings)).toBe("irq 7");
  });
});

test("a skipped device is left alone by drivers", () => {
  const { devices, layer } = machine([wanting(irq(5))]);
  devices[0].setWishes({ skip: true });
  layer.addDriver({ name: "any", ids: [{ id: "ANYDEVS" }] });
  expect([devices[0].active, devices[0].node.state]).toEqual([false, "unbound"]);
});

describe("a range that the hardware finds in use", () => {
  const control = { findConflict: (settings) => settings.find(({ start }) => start < 0x310) };
  const spec = () => fakeDevice("TST0001", [io(0x300, 8, { max: 0x318 })], { control });

  test("is avoided by the solver", () => {
    const { devices } = machine([spec()]);
    devices[0].activate();
    expect(shown(devices[0].resources)).toBe("io 0x310-0x317");
  });

  test("is only reported by first fit", () => {
    const { devices, log } = machine([spec()], "pnp.allocator=first-fit");
    devices[0].activate();
    expect(shown(devices[0].resources)).toBe("io 0x300-0x307");
    expect(log()).toContain("pnp 00:00: an unknown device answers in io 0x300-0x307");
  });

  test("is EBUSY if it was set by hand", () => {
    const { devices, write } = machine([spec()]);
    write(devices[0], "set io 0x308");
    expect(failure(() => devices[0].activate())).toMatch(/^EBUSY: an unknown device/);
  });
});

test.each([
  ["pnp.allocator=best", "expected solver or first-fit"],
  ["pnp_reserve_io=0x300", "expected pairs of base and length"],
  ["pnp_reserve_dma=8", "expected at most 7"],
])("%s is refused", (commandLine, message) => {
  expect(() => bareKernel(commandLine).modules.load(pnpCore)).toThrow(message);
});
