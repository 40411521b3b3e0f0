import { expect, it } from "vitest";
import { definePlugin, defineService, Kernel } from "../src/index.js";
import { failEachAcquisition } from "../src/testing/index.js";

function check(probe) {
  return failEachAcquisition({
    setUp: () => new Kernel(),
    start: (kernel) => kernel.modules.load(definePlugin({ name: "subject", probe })),
  });
}

const mount = (device) => device.kernel.fs.mount("/proc/subject", {});

it("fails each acquisition of a sound driver in turn", async () => {
  const labels = await check(async (device) => {
    device.use(mount(device), "the file");
    await undefined;
    device.acquire("the lock", () => () => {});
  });
  expect(labels).toEqual(["the file", "the lock"]);
});

it("finds a leak that only one error path has", async () => {
  const leaky = check((device) => {
    device.acquire("the first lock", () => () => {});
    const file = mount(device);
    device.acquire("the second lock", () => () => {});
    device.use(file);
  });
  await expect(leaky).rejects.toThrow(
    "leaked after failing acquisition 2 (the second lock):\n  /proc/subject",
  );
});

it("does not blame a driver for a subsystem that it is the first to use", async () => {
  const subsystem = defineService("subsystem", (kernel) => kernel.fs.mount("/proc/subsystem", {}));
  const sound = (device) => device.use(mount(device), device.kernel.get(subsystem) && "the file");
  expect(await check(sound)).toEqual(["the file"]);
  const leaky = (device) => [device.kernel.get(subsystem), mount(device)];
  await expect(check(leaky)).rejects.toThrow(/^leaked with no failure:\n {2}\/proc\/subject$/);
});
