import { failEachAcquisition } from "@plugbus/machine/testing";
import { pnpLayer } from "@plugbus/pnp-core";
import { corpusFiles, corpusTable, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import {
  attribute,
  boot,
  cat,
  complaints,
  describeMachine,
  nodes,
  readFile,
  write,
} from "./rig.js";

const AWE64 = "creative-ct4520.bin";
const RTL8019AS = "realtek-rtl8019as.bin";

const creativeCards = corpusFiles("roms", ".bin").filter(
  (name) => name.startsWith("creative-") && !name.includes("bitrot"),
);

/** The devices with a chip that a sample driver is for, and the driver that each should have. */
function expectedDriver({ ids }) {
  const table = [
    [/^CTL00(01|2[123]|31|4[1-5])$/, "sb16"],
    [/^(CTL700[125]|PNPB02F)$/, "gameport"],
    [/^PNP80D6$/, "ne2000"],
    [/^PNP050[01]$/, "serial"],
    [/^PNP040[01]$/, "parport"],
    [/^PNP0700$/, "floppy"],
    [/^PNP0C0[12]$/, "system"],
  ];
  return table.find(([pattern]) => ids.some((id) => pattern.test(id.toUpperCase())))?.[1];
}

function unboundDevices(machine) {
  return machine
    .devices()
    .filter((device) => expectedDriver(device) && expectedDriver(device) !== device.driver)
    .map(({ name, ids, problem }) => `${name} ${ids[0]}: ${problem}`);
}

describe.skipIf(!hasCorpus)("real cards", () => {
  test.each(creativeCards)("%s binds, without complaint", async (rom) => {
    const machine = await boot({ isapnp: [{ rom }] });
    expect(nodes(machine)).toContain(rom.includes("ct1920") ? "wavetable0" : "dsp0");
    expect(unboundDevices(machine)).toEqual([]);
    expect(complaints(machine)).toEqual([]);
    await machine.assertNoLeaks();
  });

  test.each(corpusFiles("roms", ".bin"))("no driver misses its chip on %s", async (rom) => {
    const machine = await boot({ isapnp: [{ rom }] });
    const trouble = /answers at|probe of|polled/;
    expect(complaints(machine).filter((line) => trouble.test(line))).toEqual([]);
    await machine.assertNoLeaks();
  });

  test("an AWE64 plays with each of its dependent sets", async () => {
    const machine = await boot({ isapnp: [{ rom: AWE64, name: "awe" }], drivers: [] });
    const { kernel, pc } = machine;
    const [audio] = kernel.get(pnpLayer).devices;
    const shapes = new Set();
    for (const name of ["opl3", "mpu401"]) await kernel.modules.load(name);
    for (const set of audio.options.priorities.keys()) {
      await kernel.fs.write(
        `/sys/bus/pnp/devices/${audio.name}/resources`,
        `manual ${set} dynamic`,
      );
      await using _driver = await kernel.modules.load("sb16");
      const count = (wanted) => audio.resources.filter(({ kind }) => kind === wanted).length;
      shapes.add(`${count("io")} ranges, ${count("dma")} channels`);

      await write(machine, "dsp0", Uint8Array.of(set));
      await write(machine, "opl0", Uint8Array.of(0xa0, set));
      expect([...pc.chip("awe", "sb16").takeSamples()]).toEqual([set]);
      expect(pc.chip("awe", "sb16").opl.register(0xa0)).toBe(set);
      expect(nodes(machine).includes("midi0")).toBe(count("io") > 1);
    }
    expect(shapes.size).toBe(6);
    expect(complaints(machine)).toEqual([]);
  });

  test("two AWE64s and an RTL8019AS each talk to their own chips", async () => {
    const machine = await boot({
      isapnp: [
        { rom: AWE64, name: "first" },
        { rom: "creative-ct4380-noide.bin", name: "second" },
        { rom: RTL8019AS, chip: { name: "ne2000", address: "02:00:00:80:19:a5" } },
      ],
    });
    expect(unboundDevices(machine)).toEqual([]);
    expect(machine.pc.collisions()).toEqual([]);
    await write(machine, "dsp0", Uint8Array.of(0xa0));
    await write(machine, "dsp1", Uint8Array.of(0xa1));
    const played = ["first.0", "second.0"].map((name) => machine.pc.act(name, "samples"));
    expect(played.sort()).toEqual(["a0", "a1"]);

    machine.pc.chip("first", "gameport").press(0);
    const sticks = [await cat(machine, "js0"), await cat(machine, "js1")];
    expect(sticks.filter((line) => line.includes("buttons 1"))).toHaveLength(1);
    expect(machine.kernel.fs.readText(attribute("eth0", "address"))).toBe("02:00:00:80:19:a5\n");
  });

  test("an AWE64 and an RTL8019AS leak nothing, whichever acquisition fails", async () => {
    const machine = describeMachine({ isapnp: [{ rom: AWE64 }, { rom: RTL8019AS }] });
    const labels = await failEachAcquisition(machine, [], { readFile });
    expect(labels.filter((label) => label.startsWith("misc minor"))).toHaveLength(6);
  });
});

// These nodes come from ROM tables, which a running BIOS would have filled in and thinned out.
const isStatic = /cannot be set at run time/;
const isListedTwice = /EBUSY: .* held by (parport|serial) \(00:/;
const tableFaults = {
  "486sp3c": [isListedTwice],
  "5ax": [isStatic],
  "686bx": [isStatic],
  acerv30: [isStatic, isStatic, isStatic],
  dvent4xx: [/has no io resource/],
  pcm9340: [isStatic, /unable to assign resources/],
  tomahawk: [isListedTwice, isListedTwice, isListedTwice],
};

describe.skipIf(!hasCorpus)("real boards", () => {
  test.each(corpusFiles("pnpbios", ".nodes.tsv"))("%s binds its devices", async (file) => {
    const rows = corpusTable("pnpbios", file);
    const machine = await boot({ pnpbios: { nodes: rows.map((row) => ({ hex: row.node_hex })) } });
    expect(machine.devices().some(({ driver }) => driver === "system")).toBe(true);
    const faults = tableFaults[file.replace(".nodes.tsv", "")] ?? [];
    expect(unboundDevices(machine)).toEqual(faults.map((fault) => expect.stringMatching(fault)));
    if (faults.length === 0) expect(complaints(machine)).toEqual([]);
    await machine.assertNoLeaks();
  });
});
