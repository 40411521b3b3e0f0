import { KernelError } from "@plugbus/driver-core";
import { failEachAcquisition } from "@plugbus/driver-core/testing";
import { expect, test } from "vitest";
import { pnpCardDriver } from "../src/index.js";
import { io } from "./options.js";
import { failure, fakeDevice, machine } from "./rig.js";

const ids = [{ id: "SNDXXXX", devices: ["SND0001", "SND0002"] }];

function soundCards(count = 1, calls = []) {
  const rig = machine();
  const device = (id) => fakeDevice(id, [io(0x200, 8, { max: 0x2f8 })], { calls });
  const cards = Array.from({ length: count }, (_, index) =>
    rig.addCard(index + 1, "SND00c3", ["SND0002", "SND0001", "SND0002", "SND0003"].map(device)),
  );
  const load = (driver) => rig.kernel.modules.load(pnpCardDriver({ name: "snd", ids, ...driver }));
  const bound = (card = cards[0]) =>
    card.devices.map(({ node, active }) => Boolean(node.driver) && active);
  const isAllOff = () => rig.layer.devices.every(({ node, active }) => !node.driver && !active);
  return { ...rig, cards, load, bound, isAllOff };
}

const takeWavetable = (card) => card.request("SND0002").ports(0);

test("binds the main device and those that it requests, and no others", () => {
  const { load, bound } = soundCards();
  load({ probe: takeWavetable });
  expect(bound()).toEqual([true, true, false, false]);
});

test("passes over a card that lacks one of the listed devices", () => {
  const { load, isAllOff } = soundCards();
  load({ ids: [{ id: "SNDXXXX", devices: ["SND0001", "SND0009"] }], probe() {} });
  expect(isAllOff()).toBe(true);
});

test("hands out each device once, the main one included", () => {
  const { load } = soundCards();
  const names = [];
  load({
    probe(card) {
      names.push(card.request("SND0002", card.main).name);
      for (const id of ["SND0001", "SND0001", "SND0002", "SND0002"])
        names.push(card.request(id)?.name);
    },
  });
  expect(names).toEqual(["00:01.02", "00:01.01", undefined, "00:01.00", undefined]);
});

test("gets nothing for a device that has another driver, or no resources", () => {
  const { load, layer, cards } = soundCards();
  layer.addDriver({ name: "plain", ids: [{ id: "SND0003" }] });
  cards[0].devices[0].setWishes({ pin: { io: [0x100] } });
  load({
    probe: (card) =>
      expect([card.request("SND0003"), card.request("SND0002")]).toEqual([undefined, undefined]),
  });
  expect(cards[0].devices.map(({ node }) => node.driver?.name)).toEqual([
    undefined,
    "snd",
    undefined,
    "plain",
  ]);
});

test.each([
  ["the main device", (card) => card.devices[1].node.unbind()],
  ["another device", (card) => card.devices[0].node.unbind()],
  ["the whole card", (card) => card.dispose()],
])("letting go of %s removes once, with every window still usable", async (_, letGo) => {
  const { load, cards, bound, kernel } = soundCards(2);
  const removals = [];
  load({
    probe: takeWavetable,
    remove: async ({ card }, window) => removals.push([await card.name, window.revoked]),
  });
  const devices = [...cards[0].devices];
  await letGo(cards[0]);
  expect(removals).toEqual([["00:01", false]]);
  expect(devices.filter(({ node, active }) => node.driver || active)).toEqual([]);
  expect(bound(cards[1])).toEqual([true, true, false, false]);
  expect(kernel.stalls()).toEqual([]);
});

test("two members unbound at the same moment do not wait for each other", async () => {
  const { load, cards, isAllOff } = soundCards();
  load({
    probe: (card) => [card.request("SND0002"), card.request("SND0003")],
    remove: async () => {},
  });
  await Promise.all([0, 3, 1].map((index) => cards[0].devices[index].node.unbind()));
  expect(isAllOff()).toBe(true);
});

test("binds again through its main device", () => {
  const { load, cards, bound } = soundCards();
  load({ probe: takeWavetable });
  cards[0].devices[0].node.unbind();
  cards[0].devices[1].node.bind("snd");
  expect(bound()).toEqual([true, true, false, false]);
});

test("suspends each card once while all its devices are on, and resumes it likewise", () => {
  const calls = [];
  const { load, kernel } = soundCards(2, calls);
  load({
    probe: takeWavetable,
    suspend: () => calls.push("suspend"),
    resume: () => calls.push("resume"),
  });
  calls.length = 0;
  kernel.suspend();
  kernel.resume();
  const down = ["suspend", "disable SND0001", "disable SND0002"];
  const up = ["set SND0002", "set SND0001", "resume"];
  expect(calls).toEqual([...down, ...down, ...up, ...up]);
});

test("a failed probe gives back every device", async () => {
  const { load, isAllOff, kernel } = soundCards();
  load({
    async probe(card) {
      takeWavetable(await card);
      throw new KernelError("EIO");
    },
  });
  await kernel.settle();
  expect(isAllOff()).toBe(true);
});

test("nothing is left when any acquisition fails", async () => {
  const labels = await failEachAcquisition({
    setUp: () => soundCards().kernel,
    start: (kernel) =>
      kernel.modules.load(pnpCardDriver({ name: "snd", ids, probe: takeWavetable })),
  });
  expect(labels).toHaveLength(4);
});

test("deferring after a request is an error, not an endless loop", () => {
  const { load, cards } = soundCards();
  load({ probe: (card) => takeWavetable(card) && card.main.defer() });
  expect(cards[0].devices[1].node.probeError.message).toMatch(/cannot defer/);
});

test("a request after the probe is refused", () => {
  const { load } = soundCards();
  let kept;
  load({ probe: (card) => (kept = card) });
  expect(failure(() => kept.request("SND0003"))).toMatch(/^EPERM/);
});

test("a card in use cannot be removed", () => {
  const { load, cards } = soundCards();
  load({ probe() {} });
  expect(failure(() => cards[0].remove())).toBe("EBUSY: 00:01.01 is in use by snd");
});
