import { AsyncLocalStorage } from "node:async_hooks";
import { getEventListeners } from "node:events";
import { describe, expect, it, vi } from "vitest";
import {
  definePlugin,
  defineService,
  Kernel,
  KernelError,
  toKernelError,
  WaitQueue,
} from "../src/index.js";
import { failEachAcquisition } from "../src/testing/index.js";
import { codeOf, failure, recording, setUp, tick, withNode } from "./helpers.js";

it("describes a device as plain data", () => {
  const { kernel, device, add, bus } = withNode(() => ({}));
  bus.addDriver({ name: "b", probe: () => JSON.parse("") });
  add("b0", { suppliers: [device] });
  const [, bound, node, failed] = kernel.describeDevices();
  expect(bound).toEqual({
    name: "a0",
    path: "/devices/a0",
    parent: null,
    depth: 0,
    bus: "test",
    class: null,
    driver: "a",
    state: "bound",
    node: null,
    deferred: null,
    error: null,
    suppliers: [],
    consumers: [{ name: "b0", path: "/devices/b0", state: "available" }],
  });
  const place = { path: "/devices/a0/node/node", parent: "/devices/a0", depth: 1 };
  expect(node).toMatchObject({ ...place, bus: null, class: "node", node: "/dev/node" });
  expect(failed.error).toMatch(/^EIO: .*JSON/);
});

describe("a write to a uevent file", () => {
  const uuid = "fe4d7c9d-b8c6-4a70-9ef1-3d8a58d18eed";

  it("sends the action with its arguments", () => {
    const { kernel, add, fs } = setUp();
    add("a0");
    const events = [];
    kernel.onUevent(({ variables: { SEQNUM, DEVPATH, SUBSYSTEM, ...rest } }) => events.push(rest));
    for (const text of ["add\n", `change ${uuid} A=1 b2=x`])
      fs.write("/sys/devices/a0/uevent", text);
    expect(events).toEqual([
      { ACTION: "add", SYNTH_UUID: "0" },
      { ACTION: "change", SYNTH_UUID: uuid, SYNTH_ARG_A: "1", SYNTH_ARG_b2: "x" },
    ]);
  });

  it.each(["explode", "add 12", `add ${uuid}0`, `add ${uuid} A`, `add ${uuid} A=1=2`])(
    "refuses %s",
    async (text) => {
      const { add, fs, log } = setUp();
      add("a0");
      const error = await failure(() => fs.write("/sys/devices/a0/uevent", text));
      expect(error).toMatchObject({ code: "EINVAL", evidence: { text } });
      expect(log()[0]).toBe(`synth uevent: /devices/a0: ${error.message}`);
    },
  );
});

it("drivers_autoprobe shows and switches automatic probing", () => {
  const { bus, add, fs } = setUp();
  const path = "/sys/bus/test/drivers_autoprobe";
  bus.addDriver({ name: "a" });
  const seen = ["0", "1"].map(
    (text) => (fs.write(path, text), fs.readText(path) + add(`a${text}`).state),
  );
  expect(seen).toEqual(["0\nunbound", "1\nbound"]);
});

describe("device numbers", () => {
  it("must be reserved and free, and are listed in order", async () => {
    const { kernel, add, fs } = withNode(() => ({}));
    const { characterDevices: numbers } = kernel;
    const node = { name: "x", class: kernel.addClass({ name: "x" }), minor: 0, open: () => ({}) };
    const misuses = [
      () => numbers.add(kernel, { ...node, major: 4 }),
      () => numbers.add(kernel, { ...node, major: 254 }),
      () => add("twin", { number: { major: 254, minor: 0 } }),
    ];
    expect(await Promise.all(misuses.map(codeOf))).toEqual(["EINVAL", "EBUSY", "EBUSY"]);
    for (const firstMinor of [64, 0])
      numbers.reserve(kernel, { name: `tty${firstMinor}`, major: 4, firstMinor, count: 1 });
    expect(fs.readText("/proc/devices")).toBe(
      "Character devices:\n  4 tty0\n  4 tty64\n254 node\n",
    );
  });

  it("load a module by their alias only if nothing has them", () => {
    const { kernel, fs } = withNode(() => ({}));
    const init = vi.fn();
    kernel.modules.add({ name: "m", aliases: ["char-major-254-*"], init });
    fs.open("/dev/node");
    expect(init).not.toHaveBeenCalled();
    fs.mount("/dev/other", { major: 254, minor: 1 });
    expect(() => fs.open("/dev/other")).toThrow("no device has the number 254:1");
    expect(init).toHaveBeenCalledOnce();
  });
});

it("a whole write goes on after a short one, and fails if the device takes nothing", async () => {
  const taken = [];
  const { fs } = withNode(() => ({ write: ([byte]) => (byte ? (taken.push(byte), 1) : 0) }));
  fs.write("/dev/node", "");
  expect([await codeOf(() => fs.write("/dev/node", "AB\0")), taken]).toEqual(["ENOSPC", [65, 66]]);
});

it("a call leaves no listener on its caller's signal, however it waited", async () => {
  const queue = new WaitQueue();
  const read = (_, call) =>
    call
      .sleep(0)
      .then(() => (void call.signal, call.sleep(0)))
      .then(() => "a");
  const { kernel, fs, device } = withNode(() => ({
    read,
    write: (_, call) => queue.wait(call, () => {}),
  }));
  const file = fs.open("/dev/node");
  const { signal } = new AbortController();
  await file.read(1, { signal });
  const blocked = codeOf(() => file.write("x", { signal }));
  kernel.suspend();
  const heldBack = codeOf(() => file.read(1, { signal }));
  await device.unbind();
  expect([await blocked, await heldBack, getEventListeners(signal, "abort")]).toEqual([
    "ENODEV",
    "ENODEV",
    [],
  ]);
});

it("an interface hears once of a device that is there when another interface is added", () => {
  const { bus, add } = setUp();
  const heard = [];
  add("a0");
  for (const name of ["first", "second"]) bus.addInterface({ add: () => heard.push(name) });
  expect(heard).toEqual(["first", "second"]);
});

describe("an error", () => {
  it("has the text of whatever was thrown", () => {
    const thrown = [
      "text",
      5,
      undefined,
      { message: 1 },
      Object.create(null),
      new KernelError("EBUSY"),
    ];
    expect(thrown.map((value) => toKernelError(value).message)).toEqual([
      "text",
      "5",
      "undefined",
      "[object Object]",
      "a value with no text was thrown",
      "device or resource busy",
    ]);
  });

  it("of a teardown lists the first five failures", async () => {
    const { bound, device } = withNode(() => ({}));
    for (const name of "gfedcba") bound.onRelease(() => Promise.reject(new Error(name)));
    const { message } = await failure(() => device.unbind());
    expect(message).toBe("teardown of a0 finished with errors: a; b; c; d; e; and 2 more");
  });

  it("names a bound device that was given for a device, and a parameter of a module with none", () => {
    const { kernel, bound, add } = withNode(() => ({}));
    expect(() => add("child", { parent: bound })).toThrow("a probe has its own as `.device`");
    expect(() => kernel.modules.load({ name: "m", init() {} }, "x=1")).toThrow(
      "m has no parameter x; it has none",
    );
  });
});

it("fault injection reaches what a probe takes through another device", async () => {
  let other;
  function setUpWithOther() {
    const kernel = new Kernel();
    kernel.modules.load(definePlugin({ name: "other", probe: (device) => (other = device) }));
    return kernel;
  }
  const user = definePlugin({
    name: "user",
    probe: () => other.onRelease(() => {}, "borrowed").dispose(),
  });
  const start = (kernel) => kernel.modules.load(user);
  expect(await failEachAcquisition({ setUp: setUpWithOther, start })).toEqual(["borrowed"]);
});

it("a new driver is not offered while autoprobe is off, and a bound device is not probed again", () => {
  const { bus, add } = setUp();
  const calls = [];
  const device = add("a0");
  bus.autoprobe = false;
  bus.addDriver({ name: "a", ...recording(calls, "probe", "remove") });
  expect([device.state, device.probe(), device.probe(), calls]).toEqual([
    "unbound",
    true,
    true,
    ["probe a0"],
  ]);
});

it("a driver that leaves aborts its probes at once, and each bound device only in its turn", async () => {
  const { bus, add } = setUp();
  const signals = [];
  const probe = ({ name, signal }) => (signals.push(signal), name !== "a0" && tick());
  const driver = bus.addDriver({ name: "a", probe });
  for (const name of ["a0", "a1", "a2"]) add(name);
  const leaving = driver.dispose();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, true]);
  await leaving;
});

it("a probe that another calls finds what that one has provided so far", () => {
  const { kernel, bus, add } = setUp();
  const service = defineService("service");
  const found = [];
  bus.addDriver({ name: "child", probe: () => found.push(kernel.find(service)) });
  bus.addDriver({ name: "a", probe: (device) => (device.provide(service, 1), add("child")) });
  add("a0");
  expect(found).toEqual([1]);
});

it("an outsider may wait for the unbind of a bound device whose callback is in progress", async () => {
  const { bound, device } = withNode(() => ({}), {}, { remove: tick });
  await Promise.all([device.unbind(), bound.unbind()]);
  expect(device.state).toBe("unbound");
});

it("the runtime's asynchronous context is switched off when the last callback has ended", async () => {
  const { kernel, bus, add } = setUp();
  bus.addDriver({ name: "a", probe: tick });
  add("a0");
  const disable = vi.spyOn(AsyncLocalStorage.prototype, "disable");
  await kernel.settle();
  await expect.poll(() => disable.mock.calls.length).toBeGreaterThan(0);
  disable.mockRestore();
});
