import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { definePlugin, defineService, Kernel } from "../src/index.js";
import { codeOf, gate, setUp, tick } from "./helpers.js";

describe("a driver that the compiler has not checked", () => {
  it.each([
    ["a release action that is missing", (bound) => bound.onRelease(undefined)],
    ["an acquisition with no undo", (bound) => bound.acquire("a lock", () => {})],
    ["an asynchronous acquisition", (bound) => bound.acquire("a lock", async () => () => {})],
    ["a resource that is not disposable", (bound) => bound.use({ close() {} })],
    ["no resource", (bound) => bound.use(undefined)],
    ["an asynchronous allOrNothing", (bound) => bound.allOrNothing(async () => ({}))],
  ])("fails its probe with EINVAL for %s", (_, probe) => {
    const { bus, add } = setUp();
    bus.addDriver({ name: "a", probe });
    expect(add("a0").probeError.code).toBe("EINVAL");
  });

  it("may throw what has no text", () => {
    const { bus, add } = setUp();
    bus.addDriver({
      name: "a",
      probe() {
        throw Object.create(null);
      },
    });
    expect(add("a0")).toMatchObject({ state: "unbound", probeError: { code: "EIO" } });
  });

  it("is matched by any true value, and not by null", () => {
    const { bus, add } = setUp({}, { match: ({ name }) => /^a/.exec(name) });
    bus.addDriver({ name: "a" });
    expect([add("a0").state, add("b0").state]).toEqual(["bound", "unbound"]);
  });
});

it.each([-1, NaN])("refuses a stallTimeout of %d", async (stallTimeout) => {
  expect(await codeOf(() => new Kernel({ stallTimeout }))).toBe("EINVAL");
});

describe("the signal", () => {
  const untilAborted = ({ signal }) => sleep(60_000, undefined, { signal });

  it("ends a probe quietly, even through a timer that throws its own error", async () => {
    const { kernel, bus, add } = setUp();
    bus.addDriver({ name: "a", probe: untilAborted });
    await add("a0").remove();
    expect(kernel.log.entries().filter(({ level }) => level !== "debug")).toEqual([]);
  });

  it("is aborted for a probe that starts with an unbind queued behind it", async () => {
    const { bus, add } = setUp();
    bus.addDriver({ name: "a", probe: untilAborted });
    bus.addDriver({ name: "any", probe: untilAborted });
    const device = add("a0");
    await device.unbind();
    expect(device.state).toBe("unbound");
  });

  it.each([
    ["unload", (kernel) => kernel.modules.unload("slow")],
    ["the end of the kernel", (kernel) => kernel.dispose()],
  ])("of a module that is still starting aborts at %s", async (_, stop) => {
    const { kernel, fs } = setUp();
    const loading = codeOf(() => kernel.modules.load({ name: "slow", init: untilAborted }));
    await stop(kernel);
    await loading;
    expect(fs.list("/sys/module")).toEqual([]);
  });
});

describe("a service whose provider is still probing", () => {
  const service = defineService("service");

  it("is not found by others", async () => {
    const { kernel } = setUp();
    const { passed, open } = gate();
    const probe = (plugin) => (plugin.provide(service, 1), passed);
    await kernel.modules.load(definePlugin({ name: "provider", probe }));
    expect(kernel.find(service)).toBeUndefined();
    open();
    await kernel.settle();
    expect(kernel.find(service)).toBe(1);
  });

  it("can be required by that probe", () => {
    const { bus, add } = setUp();
    bus.addDriver({
      name: "a",
      probe: (bound) => (bound.provide(service, 1), bound.require(service)),
    });
    expect(add("a0").state).toBe("bound");
  });
});

it("forgets a revocable value that was revoked before unbind", async () => {
  const { kernel, bus, add } = setUp();
  let value;
  bus.addDriver({ name: "a", probe: (bound) => (value = bound.revocable(1, { destroy: tick })) });
  add("a0");
  const revoking = value.revoke();
  expect(kernel.held()).toHaveLength(1);
  await revoking;
  expect(kernel.held()).toEqual([]);
});
