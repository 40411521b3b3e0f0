import { describe, expect, it } from "vitest";
import { KernelError } from "../src/index.js";
import { codeOf, failure, gate, recording, setUp } from "./helpers.js";

function pair(options) {
  const context = setUp();
  const calls = [];
  const [consumer, supplier] = [context.add("consumer"), context.add("supplier")];
  const link = consumer.linkTo(supplier, options);
  context.bus.addDriver({ name: "any", ...recording(calls, "probe", "remove") });
  return { ...context, calls, consumer, supplier, link };
}

describe("a link", () => {
  it("makes the consumer wait for its supplier and go before it", () => {
    const { calls, supplier, consumer, link } = pair();
    expect(link.state).toBe("active");
    supplier.unbind();
    expect(calls).toEqual([
      "probe supplier",
      "probe consumer",
      "remove consumer",
      "remove supplier",
    ]);
    expect(link.state).toBe("dormant");
    supplier.probe();
    expect([link.state, consumer.state]).toEqual(["available", "unbound"]);
  });

  it("with autoprobe brings the consumer back", () => {
    const { supplier, consumer } = pair({ autoprobe: true });
    supplier.unbind();
    supplier.probe();
    expect(consumer.state).toBe("bound");
  });

  it("that is stateless neither blocks nor unbinds, and is counted", () => {
    const { calls, supplier, consumer, link, fs } = pair({ stateless: true });
    supplier.unbind();
    expect(calls).toEqual(["probe consumer", "probe supplier", "remove supplier"]);
    expect(consumer.linkTo(supplier, { stateless: true })).toBe(link);
    link.dispose();
    expect(fs.readText("/sys/class/devlink/test:supplier--test:consumer/status")).toBe(
      "not tracked\n",
    );
    link.dispose();
    expect(fs.list("/sys/class/devlink")).toEqual([]);
  });

  it.each(["consumer", "supplier"])("with autoremove goes when the %s unbinds", (end) => {
    const { fs, consumer, supplier } = pair({ autoremove: end });
    consumer.unbind();
    expect(fs.list("/sys/class/devlink")).toHaveLength(end === "consumer" ? 0 : 1);
    supplier.unbind();
    expect(fs.list("/sys/class/devlink")).toEqual([]);
  });

  it("keeps the longer lifetime of two requests", () => {
    const { consumer, supplier, link } = pair({ autoremove: "consumer" });
    consumer.linkTo(supplier);
    consumer.linkTo(supplier, { autoremove: "supplier" });
    supplier.unbind();
    expect(link.state).toBe("dormant");
  });

  it("is refused for a cycle, with the path through links and parents", async () => {
    const { add } = setUp();
    const a = add("a");
    const b = add("b", { parent: a });
    const c = add("c", { suppliers: [b] });
    expect(await failure(() => a.linkTo(c))).toMatchObject({
      code: "ELOOP",
      message: "the link would close a cycle: a -> c -> b -> a",
    });
    expect(await codeOf(() => a.linkTo(a))).toBe("ELOOP");
    expect(await codeOf(() => c.linkTo(a, { stateless: true, autoprobe: true }))).toBe("EINVAL");
    expect(await codeOf(() => c.linkTo(setUp().add("foreign")))).toBe("ENODEV");
  });

  it("makes the supplier wait for a consumer that is in its probe", async () => {
    const { bus, add } = setUp();
    const calls = [];
    const { passed, open } = gate();
    bus.addDriver({
      name: "any",
      ...recording(calls, "remove"),
      probe: ({ name }) => name === "consumer" && passed,
    });
    const supplier = add("supplier");
    add("consumer", { suppliers: [supplier] });
    const unbinding = supplier.unbind();
    open();
    await unbinding;
    expect(calls).toEqual(["remove consumer", "remove supplier"]);
  });

  it("can be made by the probe that needs it", () => {
    const { kernel, bus, add } = setUp();
    const supplier = add("b0");
    bus.addDriver({ name: "a", probe: (device) => device.dependOn(supplier) });
    const consumer = add("a0");
    expect(kernel.describeDevices().at(-1)).toMatchObject({
      deferred: "supplier b0 not ready",
      suppliers: [{ name: "b0", state: "dormant" }],
    });
    bus.addDriver({ name: "b" });
    expect(consumer.state).toBe("bound");
  });

  it("lets a waiting consumer go ahead when its supplier is removed", () => {
    const { bus, add } = setUp();
    const supplier = add("b0");
    const consumer = add("a0", { suppliers: [supplier] });
    bus.addDriver({ name: "a" });
    supplier.remove();
    expect(consumer.state).toBe("bound");
  });

  it("that goes with each deferring probe does not set off retries", () => {
    const { bus, add } = setUp();
    const supplier = add("b0");
    let probes = 0;
    const probe = (device) =>
      ++probes < 10 && device.dependOn(supplier, { autoremove: "consumer" });
    for (const name of ["a", "a0"]) bus.addDriver({ name, probe });
    const consumer = add("a0");
    expect(probes).toBe(2);
    supplier.remove();
    expect(consumer.probeError.code).toBe("ENODEV");
  });

  it("forms chains far longer than the call stack is deep", () => {
    const { kernel, bus, add } = setUp();
    const devices = Array.from({ length: 12_000 }, (_, index) => add(`d${index}`));
    devices.reduce((consumer, supplier) => consumer.linkTo(supplier).supplier);
    bus.addDriver({ name: "d", suspend() {} });
    expect(devices[0].state).toBe("bound");
    kernel.suspend();
    devices.at(-1).unbind();
    expect(devices[0].state).toBe("unbound");
  });
});

describe("syncState", () => {
  it("runs once, after boot and when all consumers have probed", () => {
    const { kernel, bus, add, fs } = setUp();
    const calls = [];
    kernel.boot(() => {
      bus.addDriver({ name: "s", ...recording(calls, "syncState") });
      add("s-alone");
      const suppliers = [add("s0")];
      add("a0", { suppliers });
      add("b0", { suppliers });
      bus.addDriver({ name: "a" });
      expect(calls).toEqual([]);
    });
    expect(fs.readText("/sys/devices/s0/state_synced")).toBe("0\n");
    bus.addDriver({ name: "b" });
    bus.findDevice("s-alone").unbind();
    bus.findDevice("s-alone").probe();
    expect(calls).toEqual(["syncState s-alone", "syncState s0"]);
  });
});

describe("power", () => {
  function machine(overrides = {}) {
    const context = setUp();
    const calls = [];
    const consumer = context.add("consumer");
    const parent = context.add("parent");
    consumer.linkTo(context.add("child", { parent }), { stateless: true });
    const callbacks = recording(calls, "prepare", "suspend", "resume", "complete", "shutdown");
    context.bus.addDriver({ name: "any", ...callbacks, ...overrides });
    const order = (name) =>
      calls.filter((call) => call.startsWith(name)).map((call) => call.split(" ")[1]);
    return { ...context, order };
  }

  it("goes down from the consumers and up from the suppliers", () => {
    const { kernel, order } = machine();
    kernel.suspend();
    kernel.resume();
    kernel.shutdown();
    for (const name of ["prepare", "resume"])
      expect(order(name)).toEqual(["parent", "child", "consumer"]);
    for (const name of ["suspend", "complete", "shutdown"])
      expect(order(name)).toEqual(["consumer", "child", "parent"]);
  });

  it("rolls back when one suspend fails", async () => {
    const { kernel, order } = machine({
      async suspend({ name }) {
        if (name === "child") throw new KernelError("EBUSY");
      },
    });
    expect(await failure(() => kernel.suspend())).toMatchObject({
      code: "EBUSY",
      evidence: { device: "child" },
    });
    expect([order("resume"), order("complete").length, kernel.powerState]).toEqual([
      ["consumer"],
      3,
      "running",
    ]);
  });

  it("holds new probes until resume", () => {
    const { kernel, add } = machine();
    kernel.suspend();
    const device = add("late");
    expect(device.state).toBe("unbound");
    kernel.resume();
    expect(device.state).toBe("bound");
  });

  it("takes a device offline only after its children", async () => {
    const calls = [];
    const { add, fs } = setUp({}, recording(calls, "online", "offline"));
    add("child", { parent: add("parent") });
    expect(await codeOf(() => fs.write("/sys/devices/parent/online", "0"))).toBe("EBUSY");
    fs.write("/sys/devices/parent/child/online", "0");
    fs.write("/sys/devices/parent/online", "0");
    fs.write("/sys/devices/parent/online", "1");
    expect(calls).toEqual(["offline child", "offline parent", "online parent"]);
  });
});
