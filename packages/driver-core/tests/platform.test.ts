import { expect, it } from "vitest";
import { Kernel } from "../src/index.js";
import { gate } from "./helpers.js";

it("offers a driver the devices of all its ids in the order they were added", () => {
  const { platform } = new Kernel();
  for (const [id, name] of ["b", "a", "other", "b"].entries()) platform.addDevice({ name, id });
  const probed = [];
  platform.addDriver({ name: "both", ids: ["a", "b"], probe: ({ name }) => probed.push(name) });
  expect(probed).toEqual(["b.0", "a.1", "b.3"]);
});

it("lets an override reach a driver of another name, whichever of the two comes last", () => {
  const { platform } = new Kernel();
  const device = platform.addDevice({ name: "a" });
  device.driverOverride = "b";
  platform.addDriver({ name: "a" });
  platform.addDriver({ name: "b" });
  expect(device.driver.name).toBe("b");
  device.unbind();
  device.probe();
  expect(device.driver.name).toBe("b");
});

it("reaches a driver that joins during a probe, and not one that has left", async () => {
  const kernel = new Kernel();
  const { platform } = kernel;
  const { passed, open } = gate();
  const probe = () => passed.then(() => Promise.reject(new Error("no")));
  platform.addDriver({ name: "slow", ids: ["a"], probe });
  const leaving = platform.addDriver({ name: "left", ids: ["a"] });
  const device = platform.addDevice({ name: "a" });
  leaving.dispose();
  platform.addDriver({ name: "joined", ids: ["a"] });
  open();
  await kernel.settle();
  expect(device.driver.name).toBe("joined");
});
