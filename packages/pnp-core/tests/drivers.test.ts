import { KernelError, parameter } from "@plugbus/driver-core";
import { failEachAcquisition } from "@plugbus/driver-core/testing";
import { describe, expect, test } from "vitest";
import { pnpDriver } from "../src/index.js";
import { dma, held, io, irq } from "./options.js";
import { failure, fakeDevice, machine } from "./rig.js";

const NEEDS = [io(0x300, 8), io(0, 0), io(0x320, 2), irq(5), dma(1)];
const ids = [{ id: "TST0001" }];
const running = { configuration: { active: true, settings: [held("io", 0x300, 8)] } };

function withDriver(driver, extra = {}) {
  const spec = fakeDevice("TST0001", NEEDS, extra);
  const rig = machine([spec]);
  rig.kernel.modules.load(pnpDriver({ name: "test", ids, ...driver }));
  return { ...rig, device: rig.devices[0], calls: spec.hardware.calls };
}

test("probe gets the first row that fits any of the device's ids", () => {
  const { layer } = machine([fakeDevice(["ABC0001", "PNPc10d"], [])]);
  const seen = [];
  const table = [
    { id: "PNP0501", modem: false },
    { id: "PNPCXXX", modem: true },
    { id: "ABC0001" },
  ];
  layer.addDriver({ name: "serial", ids: table, probe: (_, row) => seen.push(row) });
  expect(seen).toEqual([{ id: "PNPCXXX", modem: true }]);
});

test("a device that the driver's own match refuses is not even activated", () => {
  const { device, calls } = withDriver({ match: ({ card }) => card !== undefined });
  expect([device.node.state, calls]).toEqual(["unbound", []]);
});

test("a listener may activate a device as soon as it is added", () => {
  const { layer, protocol } = machine();
  layer.bus.addNotifier((event, { data }) => event === "add-device" && data.activate());
  expect(protocol.addDevice({ ...fakeDevice("TST0001", NEEDS), number: 0 }).active).toBe(true);
});

test("an id that could never match is refused", () => {
  const { layer } = machine();
  expect(failure(() => layer.addDriver({ name: "d", ids: [{ id: "pnp0501" }] }))).toMatch(
    /^EINVAL.*pnp0501/,
  );
  expect(failure(() => layer.addDriver({ name: "d", ids: ["PNP0501"] }))).toMatch(
    /^EINVAL.*an id is missing/,
  );
});

test("resources are claimed by kind and position, and given back at unbind", () => {
  let window;
  const { kernel, device } = withDriver({
    probe(bound) {
      expect(bound.resource("io", 1)).toBeUndefined();
      expect(failure(() => bound.ports(1))).toBe("ENODEV: the device has no io resource 1");
      window = bound.ports(2);
      bound.irq(0, () => {});
      bound.dma(0);
    },
  });
  const claims = () =>
    ["ioports", "interrupts", "dma"].filter((file) =>
      kernel.fs.readText(`/proc/${file}`).includes("test"),
    );
  expect([window.start, window.size, claims().length]).toEqual([0x320, 2, 3]);
  device.node.unbind();
  expect([window.revoked, claims()]).toEqual([true, []]);
});

test("the device is on from before probe until after the driver's last release", async () => {
  const calls = [];
  const { device } = withDriver(
    {
      probe(bound) {
        calls.push("probe");
        bound.onRelease(async () => calls.push(await "release"));
      },
      remove: () => calls.push("remove"),
    },
    { calls },
  );
  await device.node.unbind();
  expect(calls).toEqual(["set TST0001", "probe", "remove", "release", "disable TST0001"]);
});

test.each([
  ["off", {}, false],
  ["on", running, true],
])("a failed probe leaves a device %s, as it found it", (_, extra, active) => {
  const probe = () => {
    throw new KernelError("EIO");
  };
  expect(withDriver({ probe }, extra).device.active).toBe(active);
});

test.each([
  ["doNotChange", {}, []],
  ["doNotChange", running, []],
  ["disable", running, ["disable TST0001"]],
])("the %s flag (%#) decides what is done to the device", (flag, extra, expected) => {
  const { device, calls } = withDriver({ [flag]: true }, extra);
  expect(device.node.state).toBe("bound");
  device.node.unbind();
  expect(calls).toEqual(expected);
});

test("nothing is left when any acquisition of a probe fails", async () => {
  const probe = (device) => [device.ports(0), device.irq(0, () => {}), device.dma(0)];
  const labels = await failEachAcquisition({
    setUp: () => machine([fakeDevice("TST0001", NEEDS)]).kernel,
    start: (kernel) => kernel.modules.load(pnpDriver({ name: "test", ids, probe })),
    observe: (kernel) => [kernel.fs.readText("/sys/bus/pnp/devices/00:00/resources")],
  });
  expect(labels).toHaveLength(4);
});

describe("suspend", () => {
  function sleeper(control = {}, flags = {}) {
    const calls = [];
    const note = (text) => () => calls.push(text);
    const rig = withDriver(
      { suspend: note("driver suspend"), resume: note("driver resume"), ...flags },
      {
        ...running,
        calls,
        control: { suspend: note("protocol suspend"), resume: note("protocol resume"), ...control },
      },
    );
    return { ...rig, calls };
  }

  test("goes from the driver down to the protocol, and back up with the resources", () => {
    const { kernel, calls } = sleeper();
    kernel.suspend();
    kernel.resume();
    expect(calls).toEqual([
      "driver suspend",
      "disable TST0001",
      "protocol suspend",
      "protocol resume",
      "set TST0001",
      "driver resume",
    ]);
  });

  test("is undone for the device whose protocol fails", () => {
    const suspend = () => {
      throw new Error("no power");
    };
    const { kernel, calls } = sleeper({ suspend });
    expect(failure(() => kernel.suspend())).toMatch(/^EIO.*no power/);
    expect(calls.slice(-2)).toEqual(["set TST0001", "driver resume"]);
  });

  test("does not leave a device off whose driver goes meanwhile", () => {
    const { kernel, device, calls } = sleeper({}, { doNotChange: true });
    kernel.suspend();
    device.node.unbind();
    expect(calls.at(-1)).toBe("set TST0001");
  });
});

describe("removal", () => {
  test("fails while a driver has the device", () => {
    const { device, layer } = withDriver({});
    expect(failure(() => device.remove())).toBe("EBUSY: 00:00 is in use by test");
    device.node.unbind();
    device.remove();
    expect(layer.devices).toEqual([]);
  });

  test("of hardware that has gone unbinds without touching it, and frees its resources", () => {
    const { device, calls, layer } = withDriver({});
    device.unplug();
    expect(calls).toEqual(["set TST0001"]);
    expect(layer.clashes(held("irq", 5))).toEqual([]);
    expect(failure(() => device.activate())).toMatch(/^ENODEV/);
  });

  test("of a protocol waits for its users, and then takes its devices along", () => {
    const { protocol, layer, calls, kernel } = withDriver({});
    const use = protocol.retain();
    expect(failure(() => protocol.unregister())).toMatch(/^EBUSY/);
    use.dispose();
    protocol.unregister();
    expect([layer.protocols, kernel.fs.list("/sys/bus/pnp/devices")]).toEqual([[], []]);
    expect(calls.at(-1)).toBe("disable TST0001");
  });
});

describe("an old-style driver", () => {
  test("finds cards and devices, one after another", () => {
    const { layer, addCard } = machine([fakeDevice("TST0001", [])]);
    const cards = [1, 2].map((n) => addCard(n, `ABC000${n}`, [fakeDevice("TST0001", [])]));
    expect(layer.findCard("ABCXXXX", layer.findCard("ABCXXXX"))).toBe(cards[1]);
    expect(layer.findCard("ABC0001", cards[0])).toBeUndefined();
    expect(layer.findDevice("TST0001", { card: cards[1] }).name).toBe("00:02.00");
    expect(layer.findDevice("TST0001", { after: layer.findDevice("TST0001") }).name).toBe(
      "00:01.00",
    );
  });

  test("keeps drivers, writes and removal away by a claim", () => {
    const { devices, layer, write } = machine([fakeDevice("TST0001", NEEDS)]);
    const claim = devices[0].claim("old");
    devices[0].activate();
    layer.addDriver({ name: "new", ids });
    expect(devices[0].node.probeError.code).toBe("EBUSY");
    expect(failure(() => write(devices[0], "disable"))).toMatch(/^EBUSY.*old/);
    expect(failure(() => devices[0].remove())).toMatch(/^EBUSY.*old/);
    claim.dispose();
    expect(devices[0].node.probe()).toBe(true);
  });
});

test("a driver gets parameters of its own, and the target of a suspend", () => {
  const seen = [];
  const { kernel } = withDriver({
    parameters: { speed: parameter.int(9600) },
    match: (_, { speed }) => seen.push(speed) > 0,
    probe: (_, __, { speed }) => seen.push(speed),
    suspend: (_, __, target) => seen.push(target),
  });
  kernel.modules.unload("test");
  kernel.modules.load("test", "speed=300");
  kernel.suspend("standby");
  expect(seen).toEqual([9600, 9600, 300, 300, "standby"]);
});

test("an id that is added to a device brings it its driver", () => {
  const { kernel, device } = withDriver({ ids: [{ id: "PNP0501" }] });
  for (const id of ["PNP0501", "PNP0501"]) device.addId(id);
  expect(device.node.state).toBe("bound");
  expect(kernel.fs.readText(`/sys${device.node.path}/id`)).toBe("TST0001\nPNP0501\n");
  expect(() => device.addId("modem")).toThrow("is not three capitals and four hex digits");
});
