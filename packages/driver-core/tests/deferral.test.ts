import { describe, expect, it } from "vitest";
import { definePlugin, defineService, KernelError } from "../src/index.js";
import { codeOf, gate, recording, setUp } from "./helpers.js";

const DEFERRED = "/sys/kernel/debug/devices_deferred";

describe("a deferred probe", () => {
  it("is retried after any bind", () => {
    const { bus, add, fs } = setUp();
    let ready = false;
    bus.addDriver({ name: "a", probe: (device) => ready || device.defer("no clock") });
    bus.addDriver({ name: "b" });
    const device = add("a0");
    ready = true;
    expect(fs.readText(DEFERRED)).toBe("a0\ta: no clock\n");
    add("b0");
    expect([device.state, fs.readText(DEFERRED)]).toEqual(["bound", ""]);
  });

  it("does not miss a bind that happened while it ran", async () => {
    const { kernel, bus, add } = setUp();
    const { passed, open } = gate();
    bus.addDriver({ name: "b" });
    bus.addDriver({
      name: "a",
      async probe(device) {
        const supplier = bus.findDevice("b0");
        await passed;
        if (!supplier) device.defer();
      },
    });
    const device = add("a0");
    add("b0");
    open();
    await kernel.settle();
    expect(device.state).toBe("bound");
  });

  it("is refused once it has created a child", () => {
    const { kernel, bus, add } = setUp();
    bus.addDriver({ name: "child" });
    bus.addDriver({
      name: "a",
      probe(device) {
        device.use(add("child0", { parent: device.device }));
        device.defer();
      },
    });
    const device = add("a0");
    expect(device.probeError).toMatchObject({ code: "EINVAL", evidence: { child: "child0" } });
    expect(device.children).toEqual([]);
    expect(kernel.fs.readText(DEFERRED)).toBe("");
  });

  it("is not retried for a bind that it made and undid itself", () => {
    const { bus, add } = setUp();
    let probes = 0;
    bus.addDriver({ name: "other" });
    bus.addDriver({
      name: "a",
      probe(device) {
        if (++probes > 5) return;
        device.use(add("other0"));
        device.defer();
      },
    });
    add("a0");
    expect(probes).toBe(1);
  });

  it("lets later drivers try, unless it came from match", () => {
    const match = (device, driver) => {
      if (device.name === "early" && driver.name === "first") throw new KernelError("EPROBE_DEFER");
      return true;
    };
    const { bus, add, fs } = setUp({}, { match });
    bus.addDriver({ name: "first", probe: (device) => device.defer() });
    bus.addDriver({ name: "second" });
    expect([add("late").driver?.name, add("early").driver]).toEqual(["second", undefined]);
    expect(fs.readText(DEFERRED)).toBe("early\t\n");
  });

  it("is EAGAIN and not queued when bound by hand, and leaves the list with its driver", async () => {
    const { bus, add, fs } = setUp();
    bus.autoprobe = false;
    const driver = bus.addDriver({ name: "a", probe: (device) => device.defer() });
    add("a0");
    expect(await codeOf(() => fs.write("/sys/bus/test/drivers/a/bind", "a0\n"))).toBe("EAGAIN");
    expect(fs.readText(DEFERRED)).toBe("");
    fs.write("/sys/bus/test/drivers_probe", "a0\n");
    expect(fs.readText(DEFERRED)).toBe("a0\t\n");
    driver.dispose();
    expect(fs.readText(DEFERRED)).toBe("");
  });
});

describe("a service", () => {
  const clock = defineService("clock");
  const provider = (name, calls) =>
    definePlugin({
      name,
      ...recording(calls, "remove"),
      probe: (device) => device.provide(clock, name),
    });
  const user = (calls) =>
    definePlugin({
      name: "user",
      ...recording(calls, "remove"),
      probe: (device) => calls.push(`using ${device.require(clock)}`),
    });

  it("takes its users down before it goes, and another provider brings them back", () => {
    const { kernel } = setUp();
    const calls = [];
    kernel.modules.load(user(calls));
    kernel.modules.load(provider("quartz", calls)).dispose();
    kernel.modules.load(provider("atomic", calls));
    expect(calls).toEqual(["using quartz", "remove user", "remove quartz", "using atomic"]);
  });

  it("of a module outlives its users, as do the module's other resources", () => {
    const { kernel } = setUp();
    const calls = [];
    kernel.modules.load(user(calls));
    const init = (module) => {
      module.provide(clock, "sundial");
      module.onRelease(() => calls.push("sunset"));
    };
    kernel.modules.load({ name: "sundial", init }).dispose();
    expect(calls).toEqual(["using sundial", "remove user", "sunset"]);
  });

  it("wakes only those who wait for it", () => {
    const { kernel, bus, add } = setUp();
    let probes = 0;
    bus.addDriver({ name: "a", probe: (device) => ++probes && device.require(clock) });
    bus.addDriver({ name: "b" });
    add("a0");
    add("b0");
    kernel.provide(defineService("other"), 1);
    expect(probes).toBe(1);
  });

  it("has one provider, and one instance in each kernel", async () => {
    const { kernel } = setUp();
    expect(await codeOf(() => kernel.get(clock))).toBe("ENODEV");
    kernel.provide(clock, "first");
    expect(await codeOf(() => kernel.provide(clock, "second"))).toBe("EEXIST");
    const list = defineService("list", () => []);
    expect(kernel.get(list)).toBe(kernel.get(list));
    expect(kernel.get(list)).not.toBe(setUp().kernel.get(list));
  });

  it("that is made on first use stays when its first user backs out", () => {
    const { kernel } = setUp();
    const lazy = defineService("lazy", (owner) => owner.onRelease(() => {}, "its state"));
    kernel.allOrNothing(() => ({ instance: kernel.get(lazy) })).dispose();
    expect(kernel.held()).toEqual([{ owner: "the kernel", label: "its state" }]);
  });
});
