import { definePlugin, Kernel } from "@plugbus/driver-core";
import { failEachAcquisition } from "@plugbus/driver-core/testing";
import { expect, it } from "vitest";
import { addAuxiliaryDevice, auxiliaryDriver, defineAuxiliary } from "../src/index.js";

const synth = defineAuxiliary("card", "synth");

function card(free, options = {}) {
  return definePlugin({
    name: "card",
    probe: (device) => addAuxiliaryDevice(device, synth, { data: "voices", free, ...options }),
  });
}

it("names, matches and loads by module and function", () => {
  const kernel = new Kernel({ autoload: true });
  kernel.modules.add(
    auxiliaryDriver({ name: "midi", ids: [defineAuxiliary("card", "midi")] }),
    auxiliaryDriver({ name: "opl", ids: [synth] }),
  );
  kernel.modules.load(card());
  expect(kernel.fs.readText("/sys/devices/platform/card/card.synth.0/uevent")).toBe(
    "DRIVER=opl\nMODALIAS=auxiliary:card.synth\n",
  );
});

it("frees the data only after the child has gone", async () => {
  const kernel = new Kernel();
  const calls = [];
  let child;
  const probe = (device) => {
    child = device;
    device.onRelease(async () => {
      await new Promise((resolve) => setTimeout(resolve));
      calls.push(`read ${device.data}`);
    });
  };
  kernel.modules.load(auxiliaryDriver({ name: "opl", ids: [synth], probe }));
  await kernel.modules.load(card((data) => calls.push(`free ${data}`))).dispose();
  expect(calls).toEqual(["read voices", "free voices"]);
  expect(() => child.data).toThrow("card.synth.0 is no longer bound");
});

it("frees the data once, wherever the parent's probe fails", async () => {
  let balance = 0;
  const labels = await failEachAcquisition({
    setUp: () => new Kernel(),
    start: (kernel) => (balance++, kernel.modules.load(card(() => balance--))),
  });
  expect([labels.length, balance]).toEqual([2, 0]);
});

it("passes over the id of a device that is still being removed", async () => {
  const kernel = new Kernel();
  kernel.modules.load(auxiliaryDriver({ name: "opl", ids: [synth], remove: async () => {} }));
  const leaving = kernel.modules.load(card()).dispose();
  const probe = (device) => addAuxiliaryDevice(device, synth, { data: "voices" });
  kernel.modules.load(definePlugin({ name: "second", probe }));
  await leaving;
  expect(kernel.fs.list("/sys/bus/auxiliary/devices")).toEqual(["card.synth.1"]);
});

function boundParent() {
  const kernel = new Kernel();
  let parent;
  kernel.modules.load(definePlugin({ name: "card", probe: (device) => (parent = device) }));
  return { kernel, parent };
}

it("leaves nothing in its parent when it is removed early or cannot be added", () => {
  const { kernel, parent } = boundParent();
  const freed = [];
  const add = (data) =>
    addAuxiliaryDevice(parent, synth, { id: 0, data, free: () => freed.push(data) });
  const before = kernel.held();
  const first = add("first");
  expect(() => add("twin")).toThrow("already exists");
  expect(first.state).toBe("unbound");
  first.remove();
  expect([freed, kernel.held()]).toEqual([["twin", "first"], before]);
});

it("frees the data once, after the child, if the child's probe unbinds the parent", async () => {
  const { kernel, parent } = boundParent();
  const calls = [];
  const probe = () => void parent.unbind();
  kernel.modules.load(
    auxiliaryDriver({ name: "opl", ids: [synth], probe, remove: () => calls.push("remove") }),
  );
  parent.onRelease(() => calls.push("the parent's ports"));
  addAuxiliaryDevice(parent, synth, { data: 1, free: () => calls.push("free") });
  await kernel.settle();
  expect(calls).toEqual(["remove", "free", "the parent's ports"]);
});
