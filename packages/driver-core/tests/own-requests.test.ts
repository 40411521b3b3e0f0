import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, it } from "vitest";
import { definePlugin, defineService } from "../src/index.js";
import { codeOf, failure, gate, setUp, tick } from "./helpers.js";

describe("a request that stalls", () => {
  it("does not let a module go while the probe of its plugin is still running", async () => {
    const { kernel, fs, log } = setUp({ stallTimeout: 1 });
    const { passed, open } = gate();
    await kernel.modules.load(definePlugin({ name: "slow", probe: () => passed }));
    const unloading = kernel.modules.unload("slow");
    await expect.poll(log).toContain("  slow: probe has not finished");
    expect(fs.list("/sys/module")).toEqual(["slow"]);
    open();
    await unloading;
    expect(fs.list("/sys/module")).toEqual([]);
  });

  it("keeps a parent's resources until the slow probe of its child has ended", async () => {
    const { bus, add, log } = setUp({ stallTimeout: 1 });
    const { passed, open } = gate();
    const order = [];
    bus.addDriver({ name: "child", probe: () => passed, remove: () => order.push("child") });
    bus.addDriver({
      name: "parent",
      probe(parent) {
        parent.onRelease(() => order.push("parent"));
        parent.use(add("child0", { parent: parent.device }));
      },
    });
    const unbinding = add("parent0").unbind();
    await expect.poll(log).toContain("  child0: probe has not finished");
    open();
    await unbinding;
    expect(order).toEqual(["child", "parent"]);
  });

  it("is not rejected behind a callback that started after it", async () => {
    const { bus, add, log } = setUp({ stallTimeout: 20 });
    const { passed, open } = gate();
    bus.addDriver({ name: "a", probe: async () => {}, remove: () => passed });
    const device = add("a0");
    const both = Promise.all([device.unbind(), device.remove()]);
    await expect.poll(log).toContain("removal of a0 has stalled for 20 ms");
    open();
    await both;
    expect(device.state).toBe("removed");
  });

  it("causes no unhandled rejection if nobody waits for it", async () => {
    const { kernel, bus, add, log } = setUp({ stallTimeout: 1 });
    const { passed, open } = gate();
    bus.addDriver({ name: "a", probe: () => passed });
    const device = add("a0");
    void device.remove();
    await expect.poll(log).toContain("  a0: probe has not finished");
    open();
    await kernel.settle();
    expect(device.state).toBe("removed");
  });
});

describe.each([
  ["without", () => undefined],
  ["with", () => new AsyncLocalStorage()],
])("%s an asynchronous context", (_, context) => {
  const options = () => ({ stallTimeout: 5, asyncContext: context() });

  it.each(["user", "provider"])(
    "a probe that awaits the unload of the %s goes on",
    async (name) => {
      const { kernel, fs } = setUp(options());
      const service = defineService("service");
      const outcome = gate();
      await kernel.modules.load({ name: "provider", init: (module) => module.provide(service, 1) });
      const user = definePlugin({
        name: "user",
        async probe(plugin) {
          plugin.require(service);
          await tick();
          outcome.open(await codeOf(() => kernel.modules.unload(name)));
        },
      });
      await kernel.modules.load(user);
      expect(await outcome.passed).toBe("EDEADLK");
      await kernel.settle();
      expect(fs.list("/sys/module")).not.toContain(name);
    },
  );

  it("a consumer's remove that awaits the unbind which called it goes on", async () => {
    const { kernel, bus, add } = setUp(options());
    const outcome = gate();
    bus.addDriver({ name: "supplier" });
    const supplier = add("supplier0");
    bus.addDriver({
      name: "consumer",
      remove: async () => outcome.open(await codeOf(() => supplier.unbind())),
    });
    add("consumer0", { suppliers: [supplier] });
    void supplier.unbind();
    expect(await outcome.passed).toBe("EDEADLK");
    await kernel.settle();
    expect(supplier.state).toBe("unbound");
  });

  it("a release action that returns the removal of its own device does not hang", async () => {
    const { kernel, bus, add } = setUp(options());
    bus.addDriver({ name: "a", probe: (bound) => bound.onRelease(() => bound.device.remove()) });
    const device = add("a0");
    expect((await failure(() => device.unbind())).cause.code).toBe("EDEADLK");
    await kernel.settle();
    expect(device.state).toBe("removed");
  });
});

describe("an asynchronous context", () => {
  const setUpWithContext = (stallTimeout) =>
    setUp({ stallTimeout, asyncContext: new AsyncLocalStorage() });

  it.each([
    ["the device", ({ device }) => device.unbind()],
    ["sysfs", ({ kernel }) => kernel.fs.write("/sys/bus/test/drivers/a/unbind", "a0")],
  ])("rejects at once a probe that awaits its own unbind through %s", async (_, unbind) => {
    const { kernel, bus, add } = setUpWithContext(Infinity);
    const outcome = gate();
    bus.addDriver({
      name: "a",
      async probe(bound) {
        await tick();
        outcome.open(await codeOf(() => unbind(bound)));
      },
    });
    const device = add("a0");
    expect(await outcome.passed).toBe("EDEADLK");
    await kernel.settle();
    expect(device.state).toBe("unbound");
  });

  it("lets an outside request wait for as long as a probe takes", async () => {
    const { kernel, log } = setUpWithContext(1);
    const { passed, open } = gate();
    await kernel.modules.load(definePlugin({ name: "slow", probe: () => passed }));
    const unloading = kernel.modules.unload("slow");
    await expect.poll(log).toContain("  slow: probe has not finished");
    open();
    await expect(unloading).resolves.toBeUndefined();
  });

  it("refuses a deferral only for a child that the probe itself added", async () => {
    const { kernel, bus, add } = setUpWithContext(Infinity);
    bus.addDriver({
      name: "a",
      async probe(bound) {
        await tick();
        if (bound.name === "a1") add("own", { parent: bound.device });
        bound.defer("not yet");
      },
    });
    const [innocent, guilty] = [add("a0"), add("a1")];
    add("foreign", { parent: innocent });
    await kernel.settle();
    expect([innocent.probeError, guilty.probeError.code]).toEqual([undefined, "EINVAL"]);
  });
});
