import { readDescription } from "@plugbus/machine-description";
import { corpusBytes, corpusFiles, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { applyChanges, planMachine } from "../src/index.js";

const machine = (roms, keys = {}) =>
  readDescription(JSON.stringify({ version: 1, isapnp: roms.map((rom) => ({ rom })), ...keys }), {
    readFile: (name) => corpusBytes("roms", name),
  });
const plans = () =>
  corpusText("plans.jsonl")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

describe.skipIf(!hasCorpus)("planning real hardware", () => {
  test("the 100 machines reach their optimum, and each device left out has a way in", () => {
    for (const { roms, reserved, configured } of plans()) {
      const { devices, optimal, conflicts } = planMachine(machine(roms, { reserved }), {
        quirks: false,
      });
      const leftOut = devices.filter((device) => !device.configured);
      expect([optimal, devices.length - leftOut.length, conflicts]).toEqual([true, configured, []]);
      for (const { cause, suggestions } of leftOut) {
        expect(cause).not.toBeNull();
        expect(suggestions).not.toEqual([]);
      }
    }
  });

  test("each suggestion gets its device configured", () => {
    for (const { roms, reserved } of plans().slice(0, 9)) {
      const description = machine(roms, { reserved });
      planMachine(description).devices.forEach(({ suggestions }, index) => {
        for (const { changes } of suggestions) {
          expect(planMachine(applyChanges(description, changes)).devices[index].configured).toBe(
            true,
          );
        }
      });
    }
  });

  const captures = corpusFiles("linux/machines").filter((name) => name.startsWith("greedy-fails"));
  test.each(captures)("%s is complete, where first fit fails as Linux does", (name) => {
    const capture = corpusText("linux/machines", name);
    const header = (start) => capture.match(new RegExp(`^# ${start}: (.*)`, "m"))[1].split(" ");
    const reserved = Object.fromEntries(
      ["io", "mem", "irq", "dma"].map((kind) => [kind, header(`busy ${kind}`)]),
    );
    const cmdline = header("extra kernel parameters")
      .join(" ")
      .replace(/^none$/, "");
    const roms = header("roms, in isolation order").map((stem) => `${stem}.bin`);
    const description = machine(roms, { reserved, cmdline });
    const { devices } = planMachine(description, { allocator: "first-fit" });
    const leftOut = devices.filter(({ status }) => status === "left-out");
    expect(leftOut.map((device) => device.name)).toEqual(header("left unconfigured by Linux"));
    expect(planMachine(description).complete).toBe(true);
  });

  test.each([
    ["creative-ct4390.bin", "A220 I5 D1 H5 P330 E620 T6"],
    ["ess-es1868.bin", "A220 I5 D1 P330 T4"],
    ["yamaha-ymf719.bin", "A220 I5 D1 P330 T4"],
    ["aztech-azt2320.bin", "A220 I5 D1 P330 T4"],
    ["realtek-rtl8019as.bin", undefined],
  ])("the BLASTER line of %s", (rom, line) => {
    const lines = planMachine(machine([rom])).devices.flatMap(({ blaster }) => blaster ?? []);
    expect(lines).toEqual(line ? [`SET BLASTER=${line}`] : []);
  });

  test.each(corpusFiles("pnpbios", ".nodes.tsv"))(
    "the board of %s is not in its own way",
    (file) => {
      const nodes = corpusTable("pnpbios", file).map((row) => ({ hex: Object.values(row).at(-1) }));
      const { conflicts, devices } = planMachine(machine([], { pnpbios: { nodes } }));
      expect(devices).toHaveLength(nodes.length);
      // This ROM gives its infrared port the same defaults as its serial and parallel ports.
      const isReal = ({ text }) => file.startsWith("tomahawk") && text.includes("Infrared");
      expect(conflicts.filter((conflict) => !isReal(conflict))).toEqual([]);
    },
  );
});
