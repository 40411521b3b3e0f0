import { definePlugin, Kernel } from "@plugbus/driver-core";
import { failEachAcquisition } from "@plugbus/driver-core/testing";
import { corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { miscDevices, registerMisc } from "../src/index.js";

function setUp() {
  const kernel = new Kernel();
  kernel.get(miscDevices);
  const register = (name, more = {}) => registerMisc(kernel, { name, open: () => ({}), ...more });
  return { kernel, fs: kernel.fs, register };
}

const withCode = (code) => expect.objectContaining({ code });

describe("minors", () => {
  it("are never given out twice, fixed or dynamic", () => {
    const { register } = setUp();
    register("fixed", { minor: 126 });
    const minors = Array.from({ length: 256 }, (_, index) => register(`d${index}`).minor);
    expect([minors[0], minors[1], minors[126], minors[127]]).toEqual([127, 125, 0, 256]);
    expect(() => register("late", { minor: 1 })).toThrow("misc minor 1 is held by d125");
    expect(() => register("large", { minor: 256 })).toThrow(withCode("EINVAL"));
  });

  it("come back after a duplicate name and after deregistering", () => {
    const { register } = setUp();
    const first = register("a");
    expect(() => register("a")).toThrow(withCode("EEXIST"));
    expect(() => register("b", { nodeName: "a" })).toThrow(withCode("EEXIST"));
    expect(register("c").minor).toBe(126);
    first.dispose();
    expect(register("a").minor).toBe(127);
  });
});

describe("a misc device", () => {
  it("gives each file its own state", () => {
    const { fs, register } = setUp();
    register("counter", { data: 10, open: ({ data: count }) => ({ ioctl: () => count++ }) });
    const [a, b] = [fs.open("/dev/counter"), fs.open("/dev/counter")];
    expect([a.ioctl(0), a.ioctl(0), b.ioctl(0)]).toEqual([10, 11, 10]);
  });

  it("loses no bytes when two reads at once each get more than they asked for", async () => {
    const { fs, register } = setUp();
    const chunks = ["abc", "def"];
    register("words", { open: () => ({ read: async () => chunks.shift() ?? "" }) });
    const file = fs.open("/dev/words");
    const parts = await Promise.all([file.read(1), file.read(1)]);
    while (parts.at(-1).length > 0) parts.push(await file.read(2));
    expect(Buffer.concat(parts).toString()).toBe("abcdef");
  });

  it("goes with its parent's binding, and a file of the old one stays dead", () => {
    const { kernel, fs } = setUp();
    let releases = 0;
    const open = () => ({ read: () => "x", release: () => releases++ });
    kernel.platform.addDriver({
      name: "port",
      probe: (device) => registerMisc(device, { name: "js0", open }),
    });
    const parent = kernel.platform.addDevice({ name: "port" });
    expect(fs.realpath("/sys/class/misc/js0")).toBe("/sys/devices/platform/port/misc/js0");
    const file = fs.open("/dev/js0");
    parent.unbind();
    expect([fs.list("/dev"), fs.readText("/proc/misc")]).toEqual([[], ""]);
    parent.probe();
    expect(() => file.read()).toThrow(withCode("ENODEV"));
    file.close();
    expect(releases).toBe(1);
  });

  it("loads its module when its number is opened", () => {
    const { kernel, fs } = setUp();
    const init = (module) =>
      registerMisc(module, { name: "dog", minor: 130, open: () => ({ ioctl: () => 7 }) });
    kernel.modules.add({ name: "dog", aliases: ["char-major-10-130"], init });
    fs.mount("/dev/watchdog", { major: 10, minor: 130 });
    expect(fs.open("/dev/watchdog").ioctl(0)).toBe(7);
  });

  it("leaks nothing, whichever step of registering fails", async () => {
    const plugin = definePlugin({
      name: "p",
      probe: (device) => registerMisc(device, { name: "p", open: () => ({}) }),
    });
    const labels = await failEachAcquisition({
      setUp: () => setUp().kernel,
      start: (kernel) => kernel.modules.load(plugin),
      observe: ({ fs }) => [fs.readText("/proc/misc")],
    });
    expect(labels).toContain("/dev/p");
  });
});

describe.skipIf(!hasCorpus)("Linux's capture", () => {
  it("is reproduced section by section", () => {
    const { kernel, fs, register } = setUp();
    const sections = corpusText("linux", "misc.txt")
      .split(/^== /m)
      .slice(1)
      .map((text) => text.trimEnd().split("\n"));
    const lines = (path) => fs.readText(path).trimEnd().split("\n");

    // The devices that Linux had at the start, oldest first, under the node names that it shows.
    for (const [minor, name] of sections[0]
      .slice(1)
      .reverse()
      .map((line) => line.trim().split(" "))) {
      const uevent = sections.find(([title]) => title === `/sys/class/misc/${name}/uevent`);
      register(name, { minor: Number(minor), nodeName: uevent.at(-1).replace("DEVNAME=", "") });
    }
    const events = [];
    kernel.onUevent(({ action, path, variables }) => {
      const pairs = Object.entries({ ...variables, SEQNUM: "<n>" }).map((pair) => pair.join("="));
      events.push(`uevent: ${action}@${path} ${pairs.join(" ")}`);
    });

    const registered = [];
    function load(body) {
      for (const line of body) {
        const [, name, minor, result] =
          /misc_register\((\w+), minor (\d+)\) = (-?\d+)/.exec(line) ?? [];
        if (!name) continue;
        const node = name === "spknode" ? { nodeName: "spk/node", mode: 0o666 } : {};
        const attempt = () => registered.push(register(name, { minor: Number(minor), ...node }));
        if (result === "0") attempt();
        else expect(attempt).toThrow(expect.objectContaining({ errno: -result }));
      }
    }

    const list = (path) =>
      fs.list(path).map((name) => {
        const { kind, modeText } = fs.lstat(`${path}/${name}`);
        return `${modeText} ${name}${kind === "link" ? ` -> ${fs.readlink(`${path}/${name}`)}` : ""}`;
      });
    for (const [title, ...body] of sections) {
      const [, path, target] = /(\/\S+)(?: -> (\S+))?/.exec(title) ?? [];
      if (title.endsWith("test driver")) {
        if (title.startsWith("load")) load(body);
        else for (const device of registered) device.dispose();
        expect(events.splice(0)).toEqual(body.filter((line) => line.startsWith("uevent:")));
      } else if (title.startsWith("open of")) {
        fs.mount("/dev/absent", { major: 10, minor: 241 });
        expect(() => fs.open("/dev/absent")).toThrow(withCode("ENODEV"));
      } else if (title.startsWith("write to")) {
        expect(() => fs.write("/dev/spkfixed", "x")).toThrow(withCode("EINVAL"));
      } else if (title.startsWith("ls -l")) {
        const { modeText, number } = fs.stat(path);
        expect([`${modeText} 0 0 ${number.major}, ${number.minor} ${path}`]).toEqual(body);
      } else if (path.endsWith("*")) {
        expect(fs.list("/dev").filter((name) => name.startsWith("spk"))).toEqual([]);
      } else if (title.startsWith("ls")) {
        expect(list(path)).toEqual(body);
      } else if (target) {
        expect(target.startsWith("/") ? fs.realpath(path) : fs.readlink(path)).toBe(target);
      } else {
        expect(path === "/proc/devices" ? lines(path).slice(1) : lines(path)).toEqual(body);
      }
    }
  });
});

describe("registration data", () => {
  it.each([
    ["the registration", (misc) => misc.dispose()],
    ["the device", (misc) => misc.device.remove()],
    ["the kernel", (misc) => misc.device.kernel.dispose()],
  ])("is freed once, after the last file, when %s goes", async (_, end) => {
    const { kernel, fs, register } = setUp();
    const before = kernel.held();
    const calls = [];
    const misc = register("a", {
      data: "buffer",
      free: (data) => calls.push(`free ${data}`),
      open: ({ device }) => ({ release: async () => calls.push(await `release ${device.name}`) }),
    });
    fs.open("/dev/a");
    await end(misc);
    expect(calls).toEqual(["release a", "free buffer"]);
    expect(before).toEqual(expect.arrayContaining(kernel.held()));
  });

  it("is freed if the device cannot be added", () => {
    const { register } = setUp();
    const freed = [];
    register("a", { minor: 1 });
    const more = { data: 1, free: (data) => freed.push(data) };
    expect(() => register("a", more)).toThrow(withCode("EEXIST"));
    expect(() => register("b", { ...more, minor: 1 })).toThrow(withCode("EBUSY"));
    expect(freed).toEqual([1, 1]);
  });
});
