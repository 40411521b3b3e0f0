import { applyChanges, bootMachine, planMachine } from "@plugbus/machine";
import { hexBytes } from "@plugbus/pnp-format";
import { describe as group, expect, it } from "vitest";
import { catalogue } from "../src/catalogue/catalogue.js";
import { examples } from "../src/catalogue/examples.js";
import {
  applyFix,
  free,
  removeCard,
  reserve,
  setJumpers,
  setText,
  setWish,
} from "../src/editing/edits.js";
import { makePlans } from "../src/engine/plans.js";
import { describe, projectOf } from "../src/project/project.js";
import { problemsIn } from "../src/views/map/problems.js";
import { tower, withCards } from "./helpers.js";

const pc104 = projectOf(examples.find(({ title }) => title.startsWith("PC/104")).text);
const yaml = (text) => projectOf(`version: 1\n${text}\n`);
const changedLines = (before, after) =>
  after.text.split("\n").filter((line) => !before.text.split("\n").includes(line));

function problemsOf(project, which = "present") {
  const description = describe(project);
  const plans = makePlans(description);
  return problemsIn(description, plans, plans[which]);
}

group("an edit of the text", () => {
  it("touches only the lines that it is about, and the driver follows the jumpers", () => {
    expect(changedLines(tower, setJumpers(tower, 0, "io", ["0x340-0x35f"]))).toEqual([
      "cmdline: ne2000.base=0x340 ne2000.irq=10",
      "    io: 0x340-0x35f",
    ]);
    expect(changedLines(tower, reserve(tower, "irq", "9"))).toEqual(["  irq: [14, 9]"]);
  });

  it("keeps every comment of every example, when cards are added", () => {
    for (const { text } of examples) {
      const added = withCards(
        projectOf(text),
        "Fax modem",
        "Digital I/O board",
        "Fast network card",
      );
      for (const comment of text.match(/#.*/g) ?? []) expect(added.text).toContain(comment);
      expect(describe(added).isa.at(-1).label).toBe("pins");
    }
  });

  it("takes a lone value as a list of one, and a key with no value as left out", () => {
    const lone = yaml("reserved:\n  irq: 5 # the scanner\n  dma: # none yet");
    const more = reserve(reserve(lone, "irq", "7"), "dma", "1");
    expect(describe(more).reserved.map(({ start }) => start)).toEqual([5, 7, 1]);
    expect(more.text).toMatch(/the scanner[^]*none yet/);
  });

  it("frees a reservation however it is written", () => {
    const project = yaml("reserved: { io: [2F8h-2FFh, 0x100], irq: 0xb }");
    const [io, other, irq] = describe(project).reserved;
    expect(describe(free(free(project, io), irq)).reserved).toEqual([other]);
  });

  it("leaves other cards as they were when an anchor goes or is edited", () => {
    const rest = describe(removeCard(pc104, { section: "isa", index: 2 }));
    expect(rest.isa[2]).toEqual(describe(pc104).isa[3]);
    expect(rest.cmdline).toContain("dio.base=0x288 dio.irq=7 ");

    const twins = yaml("isa:\n  - &card { irq: 5 }\n  - *card");
    for (const index of [0, 1]) {
      const { isa } = describe(setJumpers(twins, index, "irq", ["7"]));
      expect([isa[index], isa[1 - index]].map((card) => card.resources[0].start)).toEqual([7, 5]);
    }
  });

  it("edits JSON", () => {
    const json = projectOf(JSON.stringify({ version: 1, isa: [{ irq: 5 }] }, null, 2));
    expect(describe(withCards(json, "Sound card", "Serial card")).isa).toHaveLength(2);
  });

  it.each(["null", "true", "a: b # c", "*x", "007"])("keeps the name %s as text", (name) => {
    expect(describe(setText(tower, "name", name)).name).toBe(name);
  });

  it("sets one logical device against what its card says, and leaves no empty entry", () => {
    const address = { section: "isapnp", index: 0, logical: 1 };
    const skipped = projectOf(tower.text.replace("name: sound\n", "name: sound\n    skip: true\n"));
    const { devices } = describe(setWish(skipped, address, "automatic")).isapnp[0];
    expect(devices.map(({ skip }) => skip)).toEqual([true, false]);
    const undone = setWish(setWish(tower, address, "skip"), address, "automatic");
    expect(undone.text).toBe(tower.text);
  });

  it("finds a BIOS node whose handle is out of order", () => {
    const project = yaml(
      "pnpbios:\n  nodes: [{ id: PNP0501, handle: 9 }, { id: PNP0400, handle: 2 }]",
    );
    const changes = [{ type: "require", device: { section: "pnpbios", index: 0, logical: null } }];
    expect(describe(applyFix(project, changes)).pnpbios).toEqual(
      applyChanges(describe(project), changes).pnpbios,
    );
  });
});

group("a one-click fix", () => {
  const scsi = withCards(yaml(""), "SCSI adapter").text;
  const machines = {
    "a jumper clash": withCards(tower, "Serial card"),
    "two cards at one address": withCards(tower, "Old network card"),
    "too few lines": withCards(tower, "Fax modem", "Fax modem", "SCSI adapter"),
    "a reserved line": projectOf(`${scsi}reserved: { irq: 5 }\n`),
    "a line on the command line": projectOf(`${scsi}cmdline: pnp_reserve_irq=5\n`),
    "unknown jumpers": projectOf(`${scsi}isa: { name: old, irq: 5 }\n`),
    "a pin": withCards(
      projectOf(tower.text.replace("name: sound\n", "name: sound\n    pin: { irq: 5 }\n")),
      "SCSI adapter",
    ),
    "a firmware setting": yaml(`isa: { io: 0x3f8-0x3ff }
pnpbios:
  nodes:
    id: PNP0501
    current: { io: 0x3f8-0x3ff }
    options: [sets: [io: 0x3f8-0x3ff, io: 0x2f8-0x2ff]]`),
  };

  const [node] = describe(machines["a firmware setting"]).pnpbios.nodes;
  machines["a BIOS node in hex"] = yaml(`isa: { io: 0x3f8-0x3ff }
pnpbios: { nodes: { hex: ${hexBytes(node.bytes)} } }`);
  machines["an ACPI device in hex"] = yaml(`isa: { io: 0x3f8-0x3ff }
acpi:
  devices:
    id: PNP0501
    crs: 47 01 f8 03 f8 03 01 08 79 00
    options: [sets: [io: 0x3f8-0x3ff, io: 0x2f8-0x2ff]]`);

  it.each(Object.keys(machines))("is offered for %s, and each one ends that problem", (name) => {
    const [problem] = problemsOf(machines[name]);
    expect(problem.places.length).toBeGreaterThan(0);
    expect(problem.fixes.length).toBeGreaterThan(0);
    for (const fix of problem.fixes) {
      const after = problemsOf(applyFix(machines[name], fix.changes));
      expect(
        after.map(({ text }) => text),
        fix.text,
      ).not.toContain(problem.text);
      expect(after.length, fix.text).toBeLessThan(problemsOf(machines[name]).length);
    }
  });
});

group("the catalogue", () => {
  it.each(catalogue())(
    "has a $title that works alone, with its driver",
    async ({ title, driver }) => {
      await using machine = await bootMachine(describe(withCards(yaml("drivers: []"), title)));
      expect(machine.faults()).toEqual([]);
      expect(machine.devices().map((device) => device.driver)).toContain(driver ?? null);
    },
  );

  it.each(["SCSI adapter", "Video grabber"])("has a %s that only first fit gets wrong", (title) => {
    const project = withCards(tower, title);
    expect(problemsOf(project)).toEqual([]);
    const [problem] = problemsOf(project, "firstFit");
    expect(problem.solvable).toBe(true);
    expect(problem.places.length).toBeGreaterThan(0);
  });

  it("gives each copy of a card its own name, serial number or slot", () => {
    const twice = ["Ethernet card", "Fast network card", "Digital I/O board"].flatMap((x) => [
      x,
      x,
    ]);
    const description = describe(withCards(yaml("drivers: []"), ...twice));
    expect(description.isapnp.map(({ label }) => label)).toEqual(["ethernet", "ethernet-2"]);
    expect(planMachine(description).warnings).toEqual([]);
    expect(description.eisa.slots.map(({ slot }) => slot)).toEqual([1, 2]);
    expect(description.drivers).toEqual(["ne2000", "3c59x", "dio"]);
    expect(description.cmdline).toBe("dio.base=0x2a8,0x2a8 dio.irq=11,11");
  });
});
