import { corpusFiles, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { bootLike, corpusRom, readCapture, replayAll } from "./capture.js";

const files = corpusFiles("linux/machines");

function boot(file, allocator) {
  const capture = readCapture("machines", file);
  const names = capture.note("roms, in isolation order").split(" ");
  return { capture, machine: bootLike(capture, names.map(corpusRom), allocator) };
}

describe.skipIf(!hasCorpus)("machines of several cards", () => {
  test.each(files.filter((file) => !file.startsWith("bad-identifier")))(
    "first fit gives Linux's result on %s",
    (file) => {
      const { capture, machine } = boot(file, "first-fit");
      const { ours, linux } = replayAll(machine, capture.sections);
      expect(ours).toEqual(linux);
    },
  );

  describe.each(files.filter((file) => file.startsWith("greedy-fails")))("%s", (file) => {
    test.each([
      ["bus order", (devices) => devices],
      ["reverse order", (devices) => devices.toReversed()],
    ])("is fully configured by the solver in %s", (_, ordered) => {
      const { machine } = boot(file, "solver");
      for (const { name } of ordered(machine.layer.devices)) machine.write(name, "auto");
      expect(machine.layer.devices.filter(({ active }) => !active)).toEqual([]);

      const taken = machine.layer.devices.flatMap(({ resources }) => resources);
      for (const resource of taken) expect(machine.layer.clashes(resource)).toHaveLength(1);
      const ports = taken.filter(({ kind }) => kind === "io");
      for (const { start, size } of ports) {
        for (let port = start; port < start + size; port++) machine.pc.host.ports.read8(port);
      }
      expect(machine.pc.collisions()).toEqual([]);
    });
  });

  test("a card with a bad identifier hides none of the others", () => {
    const { machine } = boot("bad-identifier-among-good.txt", "solver");
    expect(machine.layer.cards.map(({ id }) => id)).toEqual(["DLK2201", "CTL00f0", "RTL8019"]);
    expect(machine.isapnp.damaged).toEqual([
      { csn: 3, id: "CPL0043", problem: expect.stringContaining("identifier checksum") },
    ]);
  });
});
