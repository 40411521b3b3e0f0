import { describe, expect, it } from "vitest";
import { defineService } from "../src/index.js";
import { codeOf, failure, gate, setUp, tick } from "./helpers.js";

describe("transitions of one device", () => {
  it("runs bind, unbind, bind strictly in turn while the first probe is awaiting", async () => {
    const { bus, add } = setUp();
    const calls = [];
    const slow = (name) => async () => {
      calls.push(`${name} starts`);
      await tick();
      calls.push(`${name} ends`);
    };
    bus.autoprobe = false;
    bus.addDriver({ name: "a", probe: slow("probe"), remove: slow("remove") });
    const device = add("a0");
    await Promise.all([device.bind("a"), device.unbind(), device.bind("a")]);
    expect(calls).toEqual([
      "probe starts",
      "probe ends",
      "remove starts",
      "remove ends",
      "probe starts",
      "probe ends",
    ]);
    expect(device.state).toBe("bound");
  });

  it("makes no promise when every callback is synchronous", () => {
    const { kernel, bus, add } = setUp();
    const driver = bus.addDriver({
      name: "a",
      probe: (device) => device.revocable({}),
      suspend() {},
    });
    const device = add("a0");
    const results = [
      device.unbind(),
      device.bind("a"),
      kernel.suspend(),
      kernel.resume(),
      driver.dispose(),
      device.remove(),
      kernel.settle(),
      kernel.dispose(),
    ];
    expect(results).toEqual(Array(8).fill(undefined));
  });

  it("lets other devices probe beside a slow one, and unregistering waits for it", async () => {
    const { bus, add } = setUp();
    const { passed, open } = gate();
    const [slow, quick] = [add("a0"), add("a1")];
    const driver = bus.addDriver({ name: "a", probe: ({ name }) => (name === "a0" ? passed : 0) });
    expect([slow.state, quick.state]).toEqual(["probing", "bound"]);
    const unregistering = driver.dispose();
    open();
    await unregistering;
    expect([slow.state, quick.state]).toEqual(["unbound", "unbound"]);
  });

  it("aborts the signal of a probe whose device is being removed", async () => {
    const { bus, add } = setUp();
    bus.addDriver({
      name: "a",
      probe: ({ signal }) =>
        new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason))),
    });
    const device = add("a0");
    await device.remove();
    expect(device.state).toBe("removed");
  });
});

describe("release actions", () => {
  it("are all waited for, and all their errors are reported", async () => {
    const { bus, add, log } = setUp();
    const ended = [];
    bus.addDriver({
      name: "a",
      probe(device) {
        for (const name of ["first", "second", "third"]) {
          device.onRelease(async () => {
            await tick();
            ended.push(name);
            if (name !== "first") throw new Error(name);
          }, name);
        }
      },
      remove() {
        throw new Error("remove");
      },
    });
    const device = add("a0");
    const error = await failure(() => device.unbind());
    expect(ended).toEqual(["third", "second", "first"]);
    expect(error.evidence.errors.map(({ message }) => message)).toEqual([
      "remove",
      "third",
      "second",
    ]);
    expect(log()).toContain("a a0: release of third failed: third");
    expect(device.state).toBe("unbound");
  });

  it("run once when added during or after teardown, and the next probe works", async () => {
    const { bus, add } = setUp();
    const released = [];
    const contexts = [];
    bus.addDriver({
      name: "a",
      probe(device) {
        contexts.push(device);
        device.onRelease(async () => {
          await tick();
          device.onRelease(() => released.push("in release"));
        });
      },
      remove: (device) => device.onRelease(() => released.push("in remove")),
    });
    const device = add("a0");
    await device.unbind();
    await device.bind("a");
    const [stale] = contexts;
    expect(await codeOf(() => stale.onRelease(() => released.push("after")))).toBe("ENODEV");
    expect(await codeOf(() => stale.acquire("more", () => released.push("taken")))).toBe("ENODEV");
    expect(released).toEqual(["in remove", "in release", "after"]);
    expect(device.state).toBe("bound");
  });

  it("are waited for even if they were started early", async () => {
    const { bus, add } = setUp();
    let ended = false;
    bus.addDriver({
      name: "a",
      probe: (device) => void device.onRelease(() => tick().then(() => (ended = true))).dispose(),
    });
    await add("a0").unbind();
    expect(ended).toBe(true);
  });
});

describe("waiting that cannot end", () => {
  it.each([
    ["before its first await", (context) => context.device.unbind(), 60_000],
    ["through its context", (context) => tick().then(() => context.unbind()), 60_000],
    [
      "through the device, after an await",
      (context) => tick().then(() => context.device.unbind()),
      20,
    ],
    ["by removing its driver", (context) => tick().then(() => context.device.driver.dispose()), 20],
  ])("rejects a probe that awaits its own unbind %s", async (_, unbind, stallTimeout) => {
    const { kernel, bus, add } = setUp({ stallTimeout });
    const outcome = gate();
    bus.addDriver({
      name: "a",
      probe: async (context) => outcome.open(await codeOf(() => unbind(context))),
    });
    const device = add("a0");
    expect(await outcome.passed).toBe("EDEADLK");
    await kernel.settle();
    expect(device.state).toBe("unbound");
  });

  it("does not reject the request that a slow probe belongs to", async () => {
    const { bus, add, log } = setUp({ stallTimeout: 1 });
    const { passed, open } = gate();
    bus.autoprobe = false;
    bus.addDriver({ name: "a", probe: () => passed });
    const binding = add("a0").bind("a");
    await expect.poll(log).toContain("  a0: probe has not finished");
    open();
    await expect(binding).resolves.toBeUndefined();
  });

  it("names a guard that is never dropped, and goes on waiting for it", async () => {
    const { kernel, bus, add, log } = setUp({ stallTimeout: 5 });
    let guard;
    bus.addDriver({
      name: "a",
      probe: (device) =>
        (guard = device.revocable({}, { name: "the pool" }).tryAccess("the report job")),
    });
    const unbinding = add("a0").unbind();
    await expect
      .poll(log)
      .toEqual([
        "unbind of a0 has stalled for 5 ms",
        "  a0: release of the pool waits for the report job",
      ]);
    expect(kernel.stalls()).toMatchObject([{ owner: "a0", guards: ["the report job"] }]);
    guard.drop();
    await unbinding;
    expect(kernel.stalls()).toEqual([]);
  });

  it("ends a boot in which two probes defer on each other, and lists both", async () => {
    const { kernel, bus, add, fs, log } = setUp();
    const needing = (name, other) => ({
      name,
      async probe(device) {
        await tick();
        device.require(defineService(other));
        device.provide(defineService(name), {});
      },
    });
    await kernel.boot(() => {
      bus.addDriver(needing("hen", "egg"));
      bus.addDriver(needing("egg", "hen"));
      add("hen0");
      add("egg0");
    });
    expect(fs.readText("/sys/kernel/debug/devices_deferred")).toBe(
      "hen0\then: waiting for egg\negg0\tegg: waiting for hen\n",
    );
    expect(log()).toEqual([
      "test hen0: deferred probe pending: waiting for egg",
      "test egg0: deferred probe pending: waiting for hen",
    ]);
  });
});
