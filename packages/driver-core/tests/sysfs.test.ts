import { describe, expect, it } from "vitest";
import { Kernel, KernelError, platformDriver } from "../src/index.js";
import { codeOf, failure, gate, recording, setUp, tick, withNode } from "./helpers.js";

describe("attributes that are added at run time", () => {
  it("come and go on a device, a driver, a bus and a class", async () => {
    const { kernel, bus, add, fs } = setUp();
    const owners = {
      "/sys/devices/a0": add("a0"),
      "/sys/bus/test/drivers/b": bus.addDriver({ name: "b" }),
      "/sys/bus/test": bus,
      "/sys/class/c": kernel.addClass({ name: "c" }),
    };
    for (const [path, owner] of Object.entries(owners)) {
      const add = (name) =>
        owner.addAttributes({ [name]: { show: (device) => device?.name ?? "x" } });
      const added = add("extra");
      expect(fs.readText(`${path}/extra`)).toBe(owner.name === "a0" ? "a0\n" : "x\n");
      expect([await codeOf(() => add("extra")), await codeOf(() => add("a/b"))]).toEqual([
        "EEXIST",
        "EINVAL",
      ]);
      added.dispose();
      expect(fs.exists(`${path}/extra`)).toBe(false);
    }
    const device = owners["/sys/devices/a0"];
    device.remove();
    expect(await codeOf(() => device.addAttributes({}))).toBe("ENODEV");
  });

  it("go when unbind begins, which waits for a write in progress", async () => {
    const { bound, device, fs, calls } = withNode(() => ({}));
    const { passed, open } = gate();
    bound.addAttributes({ slow: { store: () => passed.then(() => calls.push("stored")) } });
    const requests = [fs.write("/sys/devices/a0/slow", "1"), device.unbind()];
    expect(fs.exists("/sys/devices/a0/slow")).toBe(false);
    open();
    await Promise.all(requests);
    expect(calls).toEqual(["stored", "remove"]);
  });

  it("may remove their own device", async () => {
    const { bound, device, fs } = withNode(() => ({}), {}, { remove: tick });
    bound.addAttributes({ delete: { store: (own) => own.remove() } });
    await fs.write("/sys/devices/a0/delete", "1");
    expect(device.state).toBe("removed");
  });
});

it("a binary attribute is read and written in parts, within its size", async () => {
  const { add, fs } = setUp();
  const bytes = Uint8Array.of(0, 10, 0x80, 0xff, 9);
  const read = (_, offset) => bytes.subarray(offset);
  const binary = { size: 4, read, write: (_, data, offset) => bytes.set(data, offset) };
  add("a0", {
    attributes: { rom: { binary }, hidden: { binary: { ...binary, visible: () => false } } },
  });
  const rom = "/sys/devices/a0/rom";
  fs.write(rom, Uint8Array.of(1, 2), { offset: 2 });
  const ranges = [undefined, { offset: 1, length: 2 }, { offset: 3 }, { offset: 9 }];
  expect(ranges.map((range) => [...fs.readBytes(rom, range)])).toEqual([
    [0, 10, 1, 2],
    [10, 1],
    [2],
    [],
  ]);
  expect([fs.stat(rom), fs.exists("/sys/devices/a0/hidden")]).toEqual([
    { kind: "file", mode: 0o644, modeText: "-rw-r--r--", size: 4 },
    false,
  ]);
  expect([...fs.readBytes("/proc/devices", { offset: 1, length: 2 })]).toEqual([104, 97]);
  const misuses = [
    () => fs.write(rom, "ab", { offset: 3 }),
    () => fs.write("/sys/devices/a0/uevent", "add", { offset: 1 }),
    () => fs.readBytes(rom, { offset: -1 }),
    () => fs.readBytes(rom, { length: 0.5 }),
  ];
  expect(await Promise.all(misuses.map(codeOf))).toEqual(["EFBIG", "ESPIPE", "EINVAL", "EINVAL"]);
});

describe("moving a device", () => {
  it("takes its children along, and sends a uevent with the old path", () => {
    const { kernel, add, fs } = setUp();
    const [from, to] = [add("from"), add("to")];
    const moving = kernel.addClass({ name: "tty" }).addDevice({ name: "tty0", parent: from });
    const child = add("child", { parent: moving });
    const events = [];
    kernel.onUevent(({ action, path, variables }) =>
      events.push([action, path, variables.DEVPATH_OLD]),
    );
    moving.moveTo(to);
    moving.moveTo(to);
    expect(events).toEqual([["move", "/devices/to/tty/tty0", "/devices/from/tty/tty0"]]);
    from.remove();
    expect(fs.realpath("/sys/bus/test/devices/child")).toBe("/sys/devices/to/tty/tty0/child");
    moving.moveTo(undefined);
    expect([child.path, to.children]).toEqual(["/devices/virtual/tty/tty0/child", []]);
  });

  it("is refused for a cycle, a name that is taken, or a device that has gone", async () => {
    const { kernel, add } = setUp();
    const [a, gone] = [add("a"), add("gone")];
    const b = add("b", { suppliers: [a] });
    const twin = kernel.addDevice({ name: "b", parent: a });
    gone.remove();
    expect((await failure(() => a.moveTo(b))).message).toBe(
      "the move would close a cycle: a -> b -> a",
    );
    const misuses = [
      () => a.moveTo(a),
      () => twin.moveTo(undefined),
      () => gone.moveTo(a),
      () => a.moveTo(gone),
    ];
    expect(await Promise.all(misuses.map(codeOf))).toEqual(["ELOOP", "EEXIST", "ENODEV", "ENODEV"]);
  });

  it("saves it from the removal of its parent", () => {
    const { add } = setUp();
    const parent = add("parent");
    const saved = add("saved", { parent });
    add("rescuer", { parent, release: () => saved.moveTo(undefined) });
    parent.remove();
    expect(saved.state).toBe("unbound");
  });
});

it("a system bus has its root in /sys/devices/system", () => {
  const kernel = new Kernel();
  const cpus = kernel.addBus({ name: "cpu", system: true, devicePrefix: "cpu" });
  cpus.addDevice({ id: 0 });
  expect(kernel.fs.realpath("/sys/bus/cpu/devices/cpu0")).toBe("/sys/devices/system/cpu/cpu0");
  cpus.dispose();
  expect(kernel.fs.list("/sys/devices/system")).toEqual([]);
});

describe("system power", () => {
  function withSyscores(more) {
    const { kernel, bus, add, log } = setUp();
    const calls = [];
    const note = (step) => (_, __, target) => void calls.push(`${step} ${target}`);
    bus.addDriver({
      name: "a",
      suspendNoirq: note("device"),
      ...recording(calls, "resumeNoirq", "shutdown"),
    });
    add("a0");
    const [first] = ["pic", "timer"].map((name) =>
      kernel.addSyscore({
        name,
        suspend: (target) => void calls.push(`${name} ${target}`),
        resume: () => void calls.push(`${name} up`),
        shutdown: () => void calls.push(`${name} off`),
        ...(name === "pic" && more),
      }),
    );
    return { kernel, calls, log, first };
  }

  it("passes the target on, and runs syscores while no device is active", async () => {
    const { kernel, calls, first } = withSyscores();
    kernel.suspend("disk");
    kernel.resume();
    expect(calls.splice(0)).toEqual([
      "device disk",
      "timer disk",
      "pic disk",
      "pic up",
      "timer up",
      "resumeNoirq a0",
    ]);
    kernel.suspend();
    first.dispose();
    kernel.shutdown();
    expect(calls).toEqual([
      "device mem",
      "timer mem",
      "pic mem",
      "timer up",
      "resumeNoirq a0",
      "shutdown a0",
      "timer off",
    ]);
    const misuses = [() => kernel.suspend("nap"), () => kernel.suspend(), () => kernel.resume()];
    expect(await Promise.all(misuses.map(codeOf))).toEqual(["EINVAL", "EBUSY", "EINVAL"]);
  });

  it.each([
    [
      "EBUSY",
      () => {
        throw new KernelError("EBUSY");
      },
    ],
    ["EINVAL", async () => {}],
  ])("rolls back when a syscore fails with %s", async (code, suspend) => {
    const { kernel, calls, log } = withSyscores({ suspend });
    expect([await codeOf(() => kernel.suspend()), kernel.powerState]).toEqual([code, "running"]);
    expect(calls.slice(2)).toEqual(["timer up", "resumeNoirq a0"]);
    expect(log()[0]).toContain("pic: suspend failed: ");
  });
});

describe("a platform device with firmware ids", () => {
  it.each([
    [{ compatible: ["acme,uart", "ns16550"] }, "acme,uart", "of:NserialT(null)Cacme,uartCns16550"],
    [
      { compatible: ["other", "ns16550"], acpiIds: ["PNP0501"] },
      "ns16550",
      "of:NserialT(null)CotherCns16550",
    ],
    [{ compatible: ["ns16550", "other"] }, "ns16550", "of:NserialT(null)Cns16550Cother"],
    [{ acpiIds: ["ACM0001", "PNP0501"] }, "PNP0501", "acpi:ACM0001:PNP0501:"],
    [{ name: "uart" }, "uart", "platform:uart"],
  ])("%j loads and matches its driver", (ids, matched, modalias) => {
    const kernel = new Kernel({ autoload: true });
    const seen = [];
    const probe = (device) => seen.push(kernel.platform.matchedId(device));
    const driver = {
      name: "uart",
      compatible: ["ns16550", "acme,uart"],
      acpiIds: ["PNP0501"],
      probe,
    };
    kernel.modules.add(platformDriver(driver));
    const { path } = kernel.platform.addDevice({ name: "serial", id: 0, ...ids });
    expect([seen, kernel.fs.readText(`/sys${path}/modalias`)]).toEqual([
      [matched],
      `${modalias}\n`,
    ]);
  });

  it("does not match an id of another kind, or the name of a driver that lists others", () => {
    const { platform } = new Kernel();
    platform.addDriver({ name: "a", ids: ["x"], compatible: ["PNP0501"] });
    const devices = [
      { name: "a" },
      { name: "b", acpiIds: ["PNP0501"] },
      { name: "c", compatible: ["x"] },
    ];
    expect(devices.map((options) => platform.addDevice(options).state)).toEqual(
      Array(3).fill("unbound"),
    );
  });
});

it("only a class device links to its parent, and links and text files have no size", () => {
  const { kernel, add, fs, device } = withNode(() => ({}));
  add("child", { parent: device });
  expect(fs.realpath("/sys/class/node/node/device")).toBe("/sys/devices/a0");
  expect(fs.exists("/sys/devices/a0/child/device")).toBe(false);
  const stats = [fs.lstat("/sys/class/node/node"), fs.stat("/proc/devices")];
  expect(stats).toStrictEqual([
    { kind: "link", mode: 0o777, modeText: "lrwxrwxrwx" },
    { kind: "file", mode: 0o444, modeText: "-r--r--r--" },
  ]);
  const ranges = [{ offset: 1 }, { length: 1 }];
  kernel.fs.mount("/proc/ab", { read: () => "ab" });
  expect(ranges.map((range) => [...fs.readBytes("/proc/ab", range)])).toEqual([[98], [97]]);
});

it("driver_override exists only where the bus has it, and an empty line clears it", async () => {
  const { kernel, add, fs } = setUp();
  const device = kernel.platform.addDevice({ name: "a" });
  const path = `/sys${device.path}/driver_override`;
  for (const text of ["other", "\n"]) fs.write(path, text);
  expect([device.driverOverride, fs.exists(`/sys${add("b").path}/driver_override`)]).toEqual([
    undefined,
    false,
  ]);
  expect(await codeOf(() => fs.write(path, "x".repeat(4095)))).toBe("EINVAL");
});
