import { describe, expect, it } from "vitest";
import { BoundDevice, Kernel, KernelError } from "../src/index.js";
import { codeOf, recording, setUp } from "./helpers.js";

describe("a bus", () => {
  it("tells notifiers and uevent listeners of each step in Linux's order", () => {
    const { kernel, bus, add } = setUp();
    const events = [];
    bus.addDriver({
      name: "any",
      probe() {
        throw new KernelError("ENODEV");
      },
    });
    bus.addDriver({ name: "a", ...recording(events, "probe", "remove") });
    bus.addNotifier((event) => events.push(event));
    kernel.onUevent(({ action }) => events.push(action));
    add("a0").remove();
    expect(events.join(", ")).toBe(
      "add-device, add, bind-driver, driver-not-bound, bind-driver, probe a0, bound-driver, bind, " +
        "del-device, unbind-driver, remove a0, unbound-driver, unbind, removed-device, remove",
    );
  });

  it("runs its own callbacks in place of the driver's, with its own context", () => {
    class Slot extends BoundDevice {
      get number() {
        return this.data;
      }
    }
    const calls = [];
    const bus = new Kernel().addBus({
      name: "slots",
      devicePrefix: "slot",
      rootDevice: "rack",
      context: Slot,
      probe: (slot, driver) => driver.probe(slot) + 1,
      remove: (slot, driver, state) => calls.push([slot.device.path, driver.name, state]),
    });
    bus.addDriver({
      name: "card",
      probe: (slot) => slot.number,
      remove: () => calls.push("driver"),
    });
    bus.addDevice({ id: 3, data: 40 }).unbind();
    expect(calls).toEqual([["/devices/rack/slot3", "card", 41]]);
  });

  it("refuses a name that is taken or cannot be a path", async () => {
    const { kernel, bus, add } = setUp();
    add("a0");
    bus.addDriver({ name: "a" });
    expect(await codeOf(() => add("a0", { parent: add("other") }))).toBe("EEXIST");
    expect(await codeOf(() => bus.addDriver({ name: "a" }))).toBe("EBUSY");
    expect(await codeOf(() => kernel.addBus({ name: "test" }))).toBe("EEXIST");
    for (const name of [undefined, "", ".."]) expect(await codeOf(() => add(name))).toBe("EINVAL");
  });

  it("can be walked from a start point while devices come and go", () => {
    const { bus, add } = setUp();
    const [, b, , d] = ["a", "b", "c", "d"].map((name) => add(name));
    b.remove();
    const seen = [];
    for (const device of bus.devices(b)) {
      seen.push(device.name);
      if (device.name !== "c") continue;
      device.remove();
      d.remove();
      add("e");
    }
    expect(seen).toEqual(["c", "e"]);
  });

  it("takes its devices and drivers with it", async () => {
    const { bus, add, fs } = setUp({}, { rootDevice: "root" });
    const calls = [];
    bus.addDriver({ name: "any", ...recording(calls, "remove") });
    add("child", { parent: add("parent") });
    bus.dispose();
    expect(calls).toEqual(["remove child", "remove parent"]);
    expect([fs.exists("/sys/bus/test"), fs.exists("/sys/devices/root")]).toEqual([false, false]);
    expect(await codeOf(() => bus.addDriver({ name: "late" }))).toBe("EINVAL");
  });

  it("logs a probe's own error, and survives listeners that throw", () => {
    const { kernel, bus, add, log } = setUp();
    bus.addDriver({
      name: "a",
      probe() {
        throw new TypeError("oops");
      },
    });
    kernel.onUevent(() => {
      throw new Error("listener");
    });
    expect(add("a0").probeError.cause).toBeInstanceOf(TypeError);
    expect(log()).toEqual(["listener", "a a0: oops", "a: probe of a0 failed with error -5"]);
  });
});

describe("a class interface", () => {
  it("hears of each device once each way", () => {
    const sound = new Kernel().addClass({ name: "sound" });
    const calls = [];
    const early = sound.addDevice({ name: "early" });
    const listening = sound.addInterface(recording(calls, "add", "remove"));
    const late = sound.addDevice({ name: "late" });
    early.remove();
    listening.dispose();
    late.remove();
    expect(calls).toEqual(["add early", "add late", "remove early", "remove late"]);
  });
});

describe("the platform bus", () => {
  it("matches by name, unless driver_override says otherwise", () => {
    const { platform, fs } = new Kernel();
    platform.addDriver({ name: "uart" });
    platform.addDriver({ name: "stub", hideBindFiles: true });
    const device = platform.addDevice({ name: "uart", id: 1 });
    const override = "/sys/devices/platform/uart.1/driver_override";
    expect([device.driver.name, fs.readText(override)]).toEqual(["uart", "(null)\n"]);
    fs.write(override, "stub\nignored");
    device.unbind();
    device.probe();
    expect(fs.list("/sys/bus/platform/drivers/stub")).toEqual(["uart.1", "uevent"]);
    expect(fs.readText("/sys/devices/platform/uart.1/uevent")).toBe(
      "DRIVER=stub\nMODALIAS=platform:uart\n",
    );
  });
});

describe("managed resources", () => {
  function bound() {
    const { bus, add } = setUp();
    let context;
    bus.addDriver({ name: "a", probe: (device) => (context = device) });
    const released = [];
    const device = add("a0");
    return {
      device,
      context,
      released,
      hold: (name) => context.onRelease(() => released.push(name)),
    };
  }

  it("go newest first, unless released early or cancelled", () => {
    const { device, released, hold } = bound();
    const [, early, cancelled] = ["a", "early", "cancelled", "b"].map(hold);
    early.dispose();
    early.dispose();
    cancelled.cancel();
    device.unbind();
    expect(released).toEqual(["early", "b", "a"]);
  });

  it("can be released by group, with the groups inside it", () => {
    const { context, released, hold } = bound();
    hold("before");
    const outer = context.openGroup();
    hold("a");
    const inner = context.openGroup();
    hold("b");
    inner.close();
    outer.close();
    hold("after");
    expect([outer.release(), inner.release(), released]).toEqual([2, 0, ["b", "a"]]);
  });

  it("include a revocable value that only a bound device can make", async () => {
    const { device, context, released } = bound();
    const destroy = (value) => released.push(value);
    const devres = context.revocable("first", { destroy });
    expect(devres.value).toBe("first");
    device.unbind();
    expect(await codeOf(() => devres.value)).toBe("ENODEV");
    expect(await codeOf(() => context.revocable("late", { destroy }))).toBe("ENODEV");
    expect(await codeOf(() => new BoundDevice({ device }))).toBe("EPERM");
    expect(released).toEqual(["first", "late"]);
  });
});

describe("the log", () => {
  it("keeps the newest lines, stamped by the clock", () => {
    let time = 0;
    const { log } = new Kernel({ logLines: 2, clock: { now: () => ++time } });
    log.info("one\ntwo");
    log.warn("three");
    expect(log.entries()).toEqual([
      { time: 2, level: "info", text: "two" },
      { time: 3, level: "warn", text: "three" },
    ]);
    expect(log.dropped).toBe(1);
  });
});
