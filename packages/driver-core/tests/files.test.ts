import { describe, expect, it } from "vitest";
import { ioctlFields, ioctlNumber, Kernel, WaitQueue } from "../src/index.js";
import { codeOf, gate, setUp, tick } from "./helpers.js";

describe("the file system", () => {
  it("shows attributes of the bus, the driver and the device, and a driver's only while bound", () => {
    const show = (text) => ({ show: () => text });
    const { bus, add, fs } = setUp(
      {},
      {
        attributes: { version: show("1") },
        driverAttributes: { label: { show: ({ name }) => name } },
        deviceAttributes: { stats: { group: { errors: show("0") } } },
      },
    );
    const level = { show: (state) => state.level, store: (state, text) => (state.level = text) };
    bus.addDriver({ name: "a", probe: () => ({ level: "low" }), deviceAttributes: { level } });
    const device = add("a0");
    fs.write("/sys/devices/a0/level", "high\n");
    const paths = ["version", "drivers/a/label", "devices/a0/stats/errors", "devices/a0/level"];
    expect(paths.map((path) => fs.readText(`/sys/bus/test/${path}`))).toEqual([
      "1\n",
      "a\n",
      "0\n",
      "high\n",
    ]);
    device.unbind();
    expect(fs.exists("/sys/devices/a0/level")).toBe(false);
  });

  it("follows links, and says what is wrong with a path", async () => {
    const { add, fs } = setUp();
    add("a0");
    fs.mount("/proc/loop", { target: "/proc/loop" });
    expect(fs.realpath("/sys/bus/test/devices/a0/subsystem/../platform")).toBe("/sys/bus/platform");
    expect(fs.readlink("/sys/bus/test/devices/a0")).toBe("../../../devices/a0");
    const codes = {
      "/sys/none": "ENOENT",
      "/sys": "EISDIR",
      "/proc/cmdline/x": "ENOTDIR",
      "/sys/bus/test/uevent": "EACCES",
      "/proc/loop": "ELOOP",
      "/sys/devices/a0/constructor": "ENOENT",
    };
    for (const [path, code] of Object.entries(codes))
      expect(await codeOf(() => fs.readText(path))).toBe(code);
  });

  it("mounts live binary files, with directories that come and go", async () => {
    const { fs } = new Kernel();
    let contents = Uint8Array.of(0xff);
    const file = { read: () => contents, write: (bytes) => (contents = bytes) };
    const mounted = fs.mount("/proc/bus/pnp", { entries: () => [["00", file]] });
    fs.write("/proc/bus/pnp/00", Uint8Array.of(0x80, 10));
    expect([...fs.readBytes("/proc/bus/pnp/00")]).toEqual([0x80, 10]);
    expect(await codeOf(() => fs.mount("/proc/bus/pnp", file))).toBe("EEXIST");
    mounted.dispose();
    expect(fs.exists("/proc/bus")).toBe(false);
  });
});

describe("device numbers", () => {
  it("are handed out from major 254 down, then from 511", async () => {
    const kernel = new Kernel();
    const reserve = (more) => kernel.characterDevices.reserve(kernel, { name: "x", ...more });
    const majors = Array.from({ length: 22 }, () => reserve().major);
    expect([majors[0], majors[20], majors[21]]).toEqual([254, 234, 511]);
    expect(await codeOf(() => reserve({ major: 254, firstMinor: 255 }))).toBe("EBUSY");
    expect(await codeOf(() => reserve({ major: 512 }))).toBe("EINVAL");
    kernel.fs.mount("/dev/nothing", { major: 7, minor: 0 });
    expect(await codeOf(() => kernel.fs.open("/dev/nothing"))).toBe("ENXIO");
  });

  it("encode ioctls as Linux does", async () => {
    expect(ioctlNumber("read", "W", 1, 4)).toBe(0x80045701);
    expect(ioctlFields(0xc0045706)).toEqual({
      direction: "read-write",
      type: "W",
      command: 6,
      size: 4,
    });
    expect(await codeOf(() => ioctlNumber("read", "W", 1, 16384))).toBe("EINVAL");
  });
});

describe("an open file", () => {
  function withNode(open) {
    const { kernel, bus, add, fs } = setUp();
    const calls = [];
    const { major } = kernel.characterDevices.reserve(kernel, { name: "tty" });
    const node = {
      name: "tty0",
      class: kernel.addClass({ name: "tty" }),
      major,
      minor: 0,
      data: "data",
    };
    const release = () => calls.push("release");
    bus.addDriver({
      name: "a",
      probe: (device) =>
        kernel.characterDevices.add(device, { ...node, open: (call) => open(call, release) }),
      remove: () => calls.push("remove"),
    });
    return { kernel, fs, calls, device: add("a0") };
  }
  const blocking =
    (queue, poll = () => undefined) =>
    (_, release) => ({ release, read: (_, call) => queue.wait(call, poll) });

  it("hands each call the registration data and the bound parent, and loses no bytes", async () => {
    const { fs } = withNode(() => ({ read: (_, { data, parent }) => `${data} ${parent.name}` }));
    const file = fs.open("/dev/tty0");
    expect([5, 9].map((length) => new TextDecoder().decode(file.read(length)))).toEqual([
      "data ",
      "a0",
    ]);
    expect(await codeOf(() => file.write("x"))).toBe("EINVAL");
    expect(await codeOf(() => file.ioctl(1))).toBe("ENOTTY");
  });

  it("makes unbind wait for a call in flight, and is released once", async () => {
    const { passed, open } = gate();
    const { kernel, fs, calls, device } = withNode((_, release) => ({
      release,
      write: () => passed,
    }));
    const file = fs.open("/dev/tty0");
    const writing = file.write("abc");
    const unbinding = device.unbind();
    await tick();
    expect(calls).toEqual([]);
    expect(kernel.stalls()[0].guards).toEqual(["write on /dev/tty0"]);
    expect(await codeOf(() => file.write("late"))).toBe("ENODEV");
    open();
    expect(await writing).toBe(3);
    await unbinding;
    await file.close();
    expect(calls).toEqual(["release", "remove"]);
  });

  it("blocks a reader until there is data, unless it may not block", async () => {
    const queue = new WaitQueue();
    const lines = [];
    const file = withNode(blocking(queue, () => lines.shift())).fs.open("/dev/tty0");
    expect(await codeOf(() => file.read(1, { nonBlocking: true }))).toBe("EAGAIN");
    const reading = file.read();
    queue.wake();
    lines.push("A");
    queue.wake();
    expect([...(await reading)]).toEqual([65]);
  });

  it.each([
    ["unbind", "ENODEV", ({ device }) => device.unbind()],
    ["close", "EBADF", ({ file }) => file.close()],
    ["its signal", "EINTR", ({ abort }) => abort.abort()],
  ])("wakes a blocked reader on %s with %s", async (_, code, interrupt) => {
    const { fs, device, calls } = withNode(blocking(new WaitQueue()));
    const file = fs.open("/dev/tty0");
    const abort = new AbortController();
    const reading = codeOf(() => file.read(1, { signal: abort.signal }));
    await interrupt({ device, file, abort });
    expect(await reading).toBe(code);
    await file.close();
    expect(calls.filter((call) => call === "release")).toHaveLength(1);
  });

  it("is released if unbind overtakes its open", async () => {
    const { fs, device, calls } = withNode((_, release) => tick().then(() => ({ release })));
    const opening = codeOf(() => fs.open("/dev/tty0"));
    await device.unbind();
    expect([await opening, calls]).toEqual(["ENODEV", ["release", "remove"]]);
  });
});
