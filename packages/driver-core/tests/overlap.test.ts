import { describe, expect, it, vi } from "vitest";
import { definePlugin, defineService, Kernel, parameter, undoneBy } from "../src/index.js";
import { codeOf, failure, gate, recording, setUp, tick, withNode } from "./helpers.js";

const stateOf = (kernel, name) => kernel.platform.bus.findDevice(name)?.state;

describe("overlapping requests", () => {
  it("on a module take effect in order, each load with its own parameters and definition", async () => {
    const { modules } = new Kernel();
    const calls = [];
    const version = (name) => ({
      name: "a",
      parameters: { n: parameter.int() },
      init(module) {
        calls.push(`${name} ${module.parameters.n}`);
        module.onRelease(tick);
      },
    });
    const first = modules.load(version("old"), { n: 1 });
    await Promise.all([
      modules.unload("a"),
      modules.load(version("new"), { n: 2 }),
      modules.unload("a"),
      modules.load("a", { n: 3 }),
      first.dispose(),
    ]);
    expect([calls, modules.list()[0].loaded]).toEqual([["old 1", "new 2", "new 3"], true]);
    const misuses = [
      () => modules.load(version("other")),
      () => modules.add(version("other")),
      () => modules.load("a", "n=4"),
    ];
    expect(await Promise.all(misuses.map(codeOf))).toEqual(["EEXIST", "EEXIST", "EEXIST"]);
  });

  it("on a module and its dependency do too, and /proc/modules shows each state", async () => {
    const { modules, fs } = new Kernel();
    let signal;
    const base = { name: "base", init: (module) => ((signal = module.signal), tick()) };
    const top = { name: "top", dependencies: [base], init: (module) => module.onRelease(tick) };
    const requests = [modules.load(base), modules.load(top), codeOf(() => modules.unload("base"))];
    expect(fs.readText("/proc/modules")).toBe("base 0 0 - Loading\n");
    expect([(await Promise.all(requests))[2], signal.aborted]).toEqual(["EBUSY", false]);
    expect([fs.list("/sys/module/base/holders"), fs.readText("/sys/module/base/refcnt")]).toEqual([
      ["top"],
      "1\n",
    ]);
    const unloads = [modules.unload("top"), modules.unload("base")];
    expect(fs.readText("/proc/modules")).toBe("top 0 0 - Unloading\nbase 0 1 top, Live\n");
    await Promise.all(unloads);
    expect(await codeOf(() => modules.unload("base"))).toBe("ENOENT");
  });

  it("on a driver leave all its devices with the one that replaces it", async () => {
    const { kernel, bus, add } = setUp();
    const devices = ["a0", "a1", "a2"].map((name) => add(name));
    const old = bus.addDriver({ name: "a", remove: tick });
    const events = [];
    kernel.onUevent(({ subsystem, action }) => subsystem === "drivers" && events.push(action));
    const leaving = old.dispose();
    const next = bus.addDriver({ name: "a" });
    await Promise.all([leaving, devices[1].unbind(), kernel.settle()]);
    expect(devices.map(({ driver }) => driver === next)).toEqual([true, false, true]);
    expect(events).toEqual(["remove", "add"]);
  });

  it("bind a device whose driver is leaving, and its errors go to the driver's caller", async () => {
    const { bus, add } = setUp();
    const remove = ({ name }) => (name === "a0" ? Promise.reject(new Error("a0 failed")) : tick());
    const old = bus.addDriver({ name: "a", remove });
    const [first] = [add("a0"), add("a1")];
    bus.addDriver({ name: "any" });
    const leaving = failure(() => old.dispose());
    await first.bind("any");
    expect([first.driver.name, (await leaving).cause.message]).toEqual(["any", "a0 failed"]);
  });

  it("end with an unbind, even if the probe before it deferred", async () => {
    const { kernel, bus, add } = setUp();
    bus.addDriver({ name: "a", probe: (device) => tick().then(() => device.defer()) });
    await add("a0").unbind();
    expect(kernel.fs.readText("/sys/kernel/debug/devices_deferred")).toBe("");
  });

  it("to dispose the kernel both wait for its end, and no module loads after them", async () => {
    const kernel = new Kernel();
    const ended = [];
    kernel.onRelease(() => tick().then(() => ended.push("release")));
    void kernel.dispose();
    expect(await codeOf(() => kernel.modules.load({ name: "late", init() {} }))).toBe("ENODEV");
    await kernel.dispose();
    expect(ended).toEqual(["release"]);
  });
});

describe("a consumer", () => {
  const service = defineService("service");
  const provider = (name, instance, more) =>
    definePlugin({ name, probe: (plugin) => plugin.provide(service, instance), ...more });

  it("follows a provider that is unloaded in mid-probe and loaded again", async () => {
    const kernel = new Kernel();
    const slow = definePlugin({
      name: "slow",
      probe: (p) => tick().then(() => p.provide(service, 1)),
    });
    kernel.modules.load(definePlugin({ name: "user", probe: (plugin) => plugin.require(service) }));
    kernel.modules.load(slow);
    await kernel.modules.unload("slow");
    await kernel.boot([slow]);
    expect(stateOf(kernel, "user")).toBe("bound");
  });

  it("whose probe failed is tried again with the next provider, and not before", () => {
    const kernel = new Kernel();
    const tried = [];
    const probe = (plugin) => JSON.parse(tried[tried.push(plugin.require(service)) - 1]);
    kernel.boot([
      provider("config", "bad"),
      definePlugin({ name: "user", probe }),
      definePlugin({ name: "other" }),
    ]);
    kernel.modules.unload("config");
    kernel.modules.load(provider("config", "1"));
    expect([tried, stateOf(kernel, "user")]).toEqual([["bad", "1"], "bound"]);
  });

  it("moves to another provider that is loaded while the first is still stopping", async () => {
    const kernel = new Kernel();
    const used = [];
    const user = definePlugin({
      name: "user",
      probe: (p) => used.push(p.require(service)),
      remove: tick,
    });
    kernel.boot([provider("memory", "memory"), user]);
    void kernel.modules.unload("memory");
    await kernel.boot([provider("disk", "disk")]);
    expect([used, kernel.find(service)]).toEqual([["memory", "disk"], "disk"]);
  });

  it("does not wait for its supplier if their link is reversed while both are unbinding", async () => {
    const { bus, add } = setUp();
    bus.addDriver({ name: "any", remove: ({ name }) => name === "leaf" && tick() });
    const top = add("top");
    const middle = add("middle", { suppliers: [top] });
    add("leaf", { suppliers: [middle] });
    const unbinding = top.unbind();
    middle.linkTo(top).dispose();
    top.linkTo(middle);
    await unbinding;
    await middle.probe();
    await top.probe();
    await middle.unbind();
    expect(top.state).toBe("unbound");
  });

  it("that has been told to stop does so, even if its link goes meanwhile", async () => {
    const { kernel, bus, add } = setUp();
    const { passed, open } = gate();
    bus.addDriver({ name: "any", probe: ({ name }) => name === "consumer" && passed });
    const supplier = add("supplier");
    const consumer = add("consumer", { suppliers: [supplier] });
    const unbinding = supplier.unbind();
    consumer.linkTo(supplier).dispose();
    await unbinding;
    open();
    await kernel.settle();
    expect(consumer.state).toBe("unbound");
  });
});

describe("what ends early", () => {
  it("leaves nothing in the scopes that hold it", async () => {
    const { kernel, bus, add, bound, node, fs } = withNode(() => ({}));
    const things = [
      fs.open("/dev/node"),
      add("b0").linkTo(add("b1")),
      add("b2"),
      bus.addDriver({ name: "c" }),
      kernel.addClass({ name: "c" }),
      kernel.modules.load({ name: "m", init() {} }),
      undoneBy(tick),
    ];
    const before = kernel.held();
    for (const thing of things) bound.use(kernel.use(thing));
    bound.use(kernel.onRelease(() => {})).cancel();
    for (const thing of things) await thing.dispose();
    bound.use(things[2]);
    expect(kernel.held()).toEqual(before);
    await node.device.remove();
    expect(kernel.held().filter(({ owner }) => owner === "a0")).toEqual([]);
  });

  it("includes a value whose destructor fails", async () => {
    const { kernel, bound } = withNode(() => ({}));
    const before = kernel.held();
    await failure(() => bound.revocable(1, { destroy: () => JSON.parse("") }).revoke());
    expect(kernel.held()).toEqual(before);
  });

  it("is waited for by a group that it belongs to, and by a teardown that it asks for", async () => {
    const { bound, device } = withNode(() => ({}));
    const order = [];
    bound.onRelease(() => order.push("oldest"));
    const group = bound.openGroup();
    bound.onRelease(() => order.push("data"));
    const user = bound.onRelease(() => tick().then(() => order.push("user")));
    void user.dispose();
    expect(await Promise.all([group.release(), user.dispose()])).toEqual([1, undefined]);
    bound.onRelease(() => (void device.unbind(), order.push("asker"))).dispose();
    await device.unbind();
    expect(order).toEqual(["user", "data", "asker", "oldest"]);
  });

  it("is released before its parent is", async () => {
    const { add } = setUp();
    const order = [];
    const parent = add("parent", { release: () => order.push("parent") });
    void add("child", { parent, release: () => tick().then(() => order.push("child")) }).remove();
    await parent.remove();
    expect(order).toEqual(["child", "parent"]);
  });
});

describe("a stop", () => {
  it("shuts handles when it begins, while the driver keeps its value until that is released", async () => {
    const seen = [];
    const remove = () =>
      seen.push(pool.handle.tryWith(String), pool.with(String), pool.handle.signal.aborted);
    const { bound, device } = withNode(() => ({}), {}, { remove });
    const pool = bound.revocable(1, { destroy: () => seen.push("destroy") });
    const { handle } = pool;
    const worker = handle.with(
      () => new Promise((done) => handle.signal.addEventListener("abort", done)),
    );
    bound.onRelease(() => worker.then(() => seen.push(pool.value)));
    const unbinding = device.unbind();
    expect([pool.tryAccess(), handle.tryAccess(), await codeOf(() => handle.with(String))]).toEqual(
      [undefined, undefined, "ENODEV"],
    );
    await unbinding;
    expect(seen).toEqual([undefined, "1", true, 1, "destroy"]);
  });

  it.each([
    ["at once", (again) => again()],
    ["twice over", (again) => (again(), again())],
    ["after an await", (again) => Promise.resolve().then(again)],
  ])("ends with an error if a release action adds itself again %s", async (_, repeat) => {
    const { bound, device } = withNode(() => ({}));
    const again = () => void bound.onRelease(() => repeat(again), "the loop");
    again();
    const { cause } = await failure(() => device.unbind());
    expect(cause).toMatchObject({ code: "ELOOP", evidence: { label: "the loop" } });
    expect(device.state).toBe("unbound");
  });

  it("runs any number of separate actions that come after it", async () => {
    const { bound, device } = withNode(() => ({}));
    let runs = 0;
    device.unbind();
    for (let n = 0; n < 1100; n++) await failure(() => bound.onRelease(() => runs++));
    expect(runs).toBe(1100);
  });

  it("that an acquisition causes releases what it took", async () => {
    const { bound, device, calls } = withNode(() => ({}));
    const take = () => (device.unbind(), () => calls.push("given back"));
    expect([await codeOf(() => bound.acquire("a lock", take)), calls]).toEqual([
      "ENODEV",
      ["remove", "given back"],
    ]);
  });
});

describe("a listener", () => {
  it("that removes a device, or adds one, leaves the events in order", () => {
    const { kernel, bus, add } = setUp({}, { match: undefined });
    const events = [];
    for (const name of ["generic", "special"]) bus.addDriver({ name });
    kernel.onUevent(({ action, path }) => events.push(`${action} ${path.slice(9)}`));
    bus.addNotifier((event, device) => {
      if (event === "add-device") device.driverOverride = "special";
      if (event === "add-device" && device.name === "ghost") device.remove();
      if (event === "bound-driver" && device.name === "x") add("y");
    });
    add("ghost").changed();
    add("x");
    expect(events).toEqual(["add ghost", "remove ghost", "add x", "bind x", "add y", "bind y"]);
    expect(bus.findDevice("y").driver.name).toBe("special");
  });

  it("may reject, which is logged with its cause as a throw is", async () => {
    const { kernel, bus, add } = setUp();
    const error = new Error("no");
    const reject = () => Promise.reject(error);
    bus.addNotifier(reject);
    kernel.onUevent(reject);
    bus.addInterface({ add: reject });
    kernel.log.subscribe(reject);
    add("a0");
    await tick();
    expect(kernel.log.entries().map(({ text, cause }) => [text, cause])).toEqual(
      Array(3).fill(["no", error]),
    );
  });

  it("is no part of the probe that caused its event, and may wait for the probe's end", async () => {
    const { kernel, bus, add } = setUp({ stallTimeout: 1 });
    let unbinding;
    kernel.onUevent(
      ({ action }) => action === "change" && (unbinding = bus.findDevice("a0").unbind()),
    );
    bus.addDriver({ name: "a", probe: ({ device }) => (device.changed(), tick().then(tick)) });
    add("a0");
    await expect(unbinding).resolves.toBeUndefined();
  });
});

it("a callback that must be synchronous is refused if it returns a promise", async () => {
  const reject = () => Promise.reject(new Error("never seen"));
  const { kernel, bus, add, fs, log } = setUp({}, { match: reject, uevent: reject });
  bus.addDriver({ name: "a" });
  add("a0", {
    attributes: {
      a: { show: reject },
      b: { show: () => 5 },
      c: { group: { d: { visible: reject } } },
    },
  });
  expect(log()).toEqual([
    "test a0: matching with a failed: match must be synchronous, but it returned a promise",
  ]);
  fs.mount("/proc/a", { read: reject });
  fs.mount("/proc/b", { read() {} });
  kernel.onAcquire(reject);
  const misuses = [
    ...["a", "b", "c/d", "uevent"].map((name) => () => fs.readText(`/sys/devices/a0/${name}`)),
    ...["a", "b"].map((name) => () => fs.readText(`/proc/${name}`)),
    () => kernel.acquire("a lock", () => () => {}),
    () =>
      kernel.modules.load({ name: "m", parameters: { p: { parse: reject } }, init() {} }, "p=1"),
  ];
  expect(await Promise.all(misuses.map(codeOf))).toEqual(Array(8).fill("EINVAL"));
});

describe("EDEADLK", () => {
  it("is not given to a probe that waits for another, slow probe", async () => {
    const { kernel, log } = setUp({ stallTimeout: 1 });
    const { passed, open } = gate();
    kernel.modules.load(definePlugin({ name: "slow", probe: () => passed }));
    kernel.modules.load(
      definePlugin({ name: "manager", probe: () => kernel.modules.unload("slow") }),
    );
    await expect.poll(log).toContain("teardown of module slow has stalled for 1 ms");
    open();
    await kernel.settle();
    expect(stateOf(kernel, "manager")).toBe("bound");
  });

  it("breaks a cycle of two probes, even one that closes after the stall report", async () => {
    const { kernel, bus, add, log } = setUp({ stallTimeout: 1 });
    const { passed, open } = gate();
    const other = { a0: "a1", a1: "a0" };
    const probe = ({ name }) =>
      (name === "a0" ? tick() : passed).then(() => bus.findDevice(other[name]).unbind());
    bus.addDriver({ name: "a", probe });
    const devices = [add("a0"), add("a1")];
    await expect.poll(log).toContain("unbind of a1 has stalled for 1 ms");
    open();
    await kernel.settle();
    expect(devices.map(({ probeError }) => probeError?.code)).toContain("EDEADLK");
  });

  it("in a runtime without a context is given only where the caller is known", async () => {
    const lookUp = vi.spyOn(globalThis, "process", "get").mockReturnValue(undefined);
    const { kernel, bus, add, log } = setUp({ stallTimeout: 1 });
    lookUp.mockRestore();
    const { passed, open } = gate();
    const codes = [];
    const probe = async (bound) =>
      codes.push(await passed.then(() => codeOf(() => bound.unbind())));
    bus.addDriver({ name: "a", probe });
    const unbinding = add("a0").unbind();
    await expect.poll(log).toContain("  a0: probe has not finished");
    open();
    await Promise.all([unbinding, kernel.settle()]);
    expect(codes).toEqual(["EDEADLK"]);
  });
});

it("power order follows probe order", () => {
  const { kernel, bus, add } = setUp();
  const calls = [];
  const probe = (device) => device.name === "gpio" || bus.findDevice("gpio") || device.defer();
  bus.addDriver({
    name: "any",
    probe,
    ...recording(calls, "suspend", "resume", "shutdown", "remove"),
  });
  for (const name of ["mmc", "gpio"]) add(name);
  for (const step of ["suspend", "shutdown", "dispose"]) kernel[step]();
  expect(calls.map((call) => call.split(" ")[1]).join(" ")).toBe(
    "mmc gpio gpio mmc mmc gpio mmc gpio",
  );
});
