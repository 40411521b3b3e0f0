import { boardNamed, cardModels, choicesAt, pnpModels } from "@plugbus/catalogue";
import { applyChanges, planMachine } from "@plugbus/machine";
import { hexBytes } from "@plugbus/pnp-format";
import fc from "fast-check";
import { describe as group, expect, it } from "vitest";
import {
  addCard,
  addEisaCard,
  move,
  removeCard,
  rename,
  reserve,
  setBoard,
  setJumper,
  setText,
  setWishes,
  switchOn,
} from "../src/editing/edits.js";
import { nearestSetting, withJumper } from "../src/editing/linked-settings.js";
import { withChanges } from "../src/editing/write-back.js";
import { makePlans } from "../src/engine/plans.js";
import { examples } from "../src/project/examples.js";
import { textIn, withTextIn } from "../src/project/files.js";
import { describe, projectOf } from "../src/project/project.js";
import { isFailure, problemsIn, remediesIn } from "../src/views/map/problems.js";
import { pc104, tower, withCards } from "./helpers.js";

const yaml = (text) => projectOf(`version: 1\n${text}\n`);
const changedLines = (before, after) =>
  after.text.split("\n").filter((line) => !before.text.split("\n").includes(line));

const isa = (index) => ({ section: "isa", index, logical: null });
const ports = (start, size) => ({ kind: "io", start, size });
const irq = (start) => ({ kind: "irq", start, size: 1 });
const free = (project, resource) => withChanges(project, [{ type: "free", resource }]);

function problemsOf(project, which = "present") {
  const plans = makePlans(describe(project));
  return problemsIn(plans, plans[which]);
}

group("an edit of the text", () => {
  it("touches only the lines that it is about, and the driver follows the jumpers", () => {
    expect(changedLines(tower, move(tower, isa(0), [ports(0x340, 32), irq(10)]))).toEqual([
      "cmdline: ne2000.base=0x340 ne2000.irq=10",
      "    io: 0x340-0x35f",
    ]);
    expect(changedLines(tower, reserve(tower, "irq", "9"))).toEqual(["  irq: [14, 9]"]);
  });

  it("keeps every comment of every example, when cards are added", () => {
    for (const { text } of examples) {
      const added = addEisaCard(
        withCards(setBoard(projectOf(text), "486"), "awe64", "gus"),
        "TCM5970",
      );
      for (const comment of text.match(/#.*/g) ?? []) expect(added.text).toContain(comment);
      expect(describe(added).isa.map(({ label }) => label)).toContain("gus");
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
      const cards = describe(move(twins, isa(index), [irq(7)])).isa;
      expect([cards[index], cards[1 - index]].map((card) => card.resources[0].start)).toEqual([
        7, 5,
      ]);
    }
  });

  it("edits JSON", () => {
    const json = projectOf(JSON.stringify({ version: 1, isa: [{ irq: 5 }] }, null, 2));
    expect(describe(withCards(json, "awe64", "com")).isa).toHaveLength(2);
  });

  it.each(["null", "true", "a: b # c", "*x", "007"])("keeps the name %s as text", (name) => {
    expect(describe(setText(tower, "name", name)).name).toBe(name);
  });

  it("sets one logical device against what its card says, and leaves no empty entry", () => {
    const address = { section: "isapnp", index: 0, logical: 1 };
    const skipped = projectOf(tower.text.replace("name: sound\n", "name: sound\n    skip: true\n"));
    const { devices } = describe(setWishes(skipped, address, { skip: false })).isapnp[0];
    expect(devices.map(({ skip }) => skip)).toEqual([true, false]);
    const undone = setWishes(setWishes(tower, address, { skip: true }), address, { skip: false });
    expect(undone.text).toBe(tower.text);
  });

  it("finds a BIOS node whose handle is out of order", () => {
    const project = yaml(
      "pnpbios:\n  nodes: [{ id: PNP0501, handle: 9 }, { id: PNP0400, handle: 2 }]",
    );
    const changes = [{ type: "require", device: { section: "pnpbios", index: 0, logical: null } }];
    expect(describe(withChanges(project, changes)).pnpbios).toEqual(
      applyChanges(describe(project), changes).pnpbios,
    );
  });
});

group("the form", () => {
  it("writes a board and its devices in their shortest form", () => {
    const board = setBoard(yaml(""), "486");
    const [com2] = boardNamed("486").devices.filter(({ name }) => name === "COM2");
    const mouse = boardNamed("486").devices.find(({ name }) => name === "PS/2 mouse");
    const off = withChanges(board, [{ type: "skip", device: isa(1) }]);
    expect(changedLines(board, switchOn(off, mouse))).toEqual([
      "onboard:",
      "  COM2: off",
      "  PS/2 mouse: on",
    ]);
    expect(switchOn(off, com2).text).toBe(board.text);
    expect(describe(setBoard(off, "xt")).isa).toEqual([]);
  });

  it("moves linked ranges together, and so shows the conflict that follows", () => {
    const project = yaml(`isa:
  - name: GUS
    io: [0x220-0x22f, 0x320-0x327]
    settings: [{ io: [0x220, 0x320] }, { io: [0x240, 0x340] }]
  - { name: CD, io: 0x340-0x343 }`);
    const [{ settings, resources }] = describe(project).isa;
    const moved = move(project, isa(0), nearestSetting(settings, resources, ports(0x240, 16), 0));
    expect(describe(moved).isa[0].resources).toEqual([ports(0x240, 16), ports(0x340, 8)]);
    expect(problemsOf(moved).map(({ text }) => text)).toEqual([expect.stringMatching(/GUS.*CD/)]);
  });

  it("leaves a way back to a setting that the card's list did not repeat", () => {
    const project = yaml("isa: { io: 0x3f8-0x3ff, irq: 4, settings: { io: 0x2f8, irq: 3 } }");
    const [{ settings, resources }] = describe(
      move(project, isa(0), [ports(0x2f8, 8), irq(3)]),
    ).isa;
    expect(nearestSetting(settings, resources, irq(4), 0)).toEqual([ports(0x3f8, 8), irq(4)]);
  });

  it("states only the jumper that is set, where others are not known", () => {
    const project = withCards(yaml(""), "gus");
    const unknown = (now) => describe(now).isa[0].jumpers.filter(({ assumed }) => assumed);
    const [first, ...rest] = unknown(project);
    expect(rest.length).toBeGreaterThan(0);
    const at = describe(project).isa[0].jumpers.indexOf(first);
    expect(unknown(setJumper(project, 0, at, first.choices[0]))).toEqual(rest);
  });

  it("keeps the rest of a BLASTER pin when one device's pin changes", () => {
    const project = yaml("isapnp: { model: es1868, pin: A240 I7 D1 }");
    const [before] = describe(project).isapnp[0].devices;
    const pin = { io: [0x201], mem: [], irq: [], dma: [] };
    const pinned = setWishes(project, { section: "isapnp", index: 0, logical: 2 }, { pin });
    expect(describe(pinned).isapnp[0].devices).toMatchObject([before, { logical: 2, pin }]);
  });

  it("keeps a draft with its card, when that is renamed or a namesake is taken out", () => {
    const twins = withTextIn(withCards(yaml(""), "awe64", "awe64"), "drafts", "awe64-2", "mine");
    const card = (index) => ({ section: "isapnp", index });
    expect(textIn(rename(twins, card(1), "second"), "drafts", "second")).toBe("mine");
    expect(textIn(removeCard(twins, card(0)), "drafts", "awe64")).toBe("mine");
    expect(removeCard(twins, card(1)).files.size).toBe(0);
  });

  it("gives each copy of a card its own name, serial number or slot", () => {
    const once = (project) =>
      addEisaCard(addCard(withCards(project, "rtl8019as"), "pci", { name: "PCI card" }), "TCM5920");
    const description = describe(once(once(yaml(""))));
    expect(description.isa.map(({ label }) => label)).toEqual(["PCI card", "PCI card-2"]);
    expect(planMachine(description).complete).toBe(true);
    expect(description.eisa.slots.map(({ slot }) => slot)).toEqual([1, 2]);
  });

  it("can add every card of the catalogue", () => {
    const names = [...cardModels(), ...pnpModels()].map(({ name }) => name);
    for (const name of names) {
      const { isa, isapnp } = describe(withCards(yaml(""), name));
      expect([...isa, ...isapnp].map(({ model }) => model.name)).toEqual([name]);
    }
  });
});

it("writes any jumper's move so that it reads as applyChanges made it", () => {
  const spellings = [
    "{ model: sb16, io: [0x240, 0x300], dma: [3, 7], irq: 7 }",
    "{ model: sb16, base: 0x260, jumpers: { midi: off, irq: 10 } }",
    "{ model: gus, jumpers: { base: 0x240 }, dma: 3 }",
  ];
  const card = fc.oneof(
    fc.constantFrom(...spellings),
    fc.constantFrom(...cardModels().map(({ name }) => `{ model: ${name} }`)),
  );
  const moves = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { minLength: 2, maxLength: 4 });
  fc.assert(
    fc.property(card, moves, (written, steps) => {
      let project = yaml(
        `board: pentium\nonboard: { ide2: on }\npci: { irq: 11 }\nisa: [${written}]`,
      );
      for (const [which, jumper, choice] of steps) {
        const before = describe(project);
        const index = which % 2 ? 0 : which % before.isa.length;
        const { jumpers, resources } = before.isa[index];
        const at = jumper % jumpers.length;
        const { choices } = jumpers[at];
        const wanted = withJumper(jumpers, resources, at, choices[choice % choices.length]);
        const changes = [{ type: "move", device: isa(index), resources: wanted }];
        project = withChanges(project, changes);
        const [read, made] = [describe(project), applyChanges(before, changes)].map((machine) =>
          choicesAt(jumpers, machine.isa[index].resources),
        );
        expect(read, project.text).toEqual(made);
      }
    }),
    { seed: 13, numRuns: Number(process.env.RUNS ?? 40) },
  );
});

group("the advice", () => {
  const scsi = withCards(yaml(""), "scsi").text;
  const machines = {
    "a jumper clash": addCard(tower, "isa", { model: "com", base: "0x3e8" }),
    "two cards at one address": withCards(tower, "ne2000"),
    "too few lines": withCards(tower, "fax", "fax", "scsi"),
    "a reserved line": projectOf(`${scsi}reserved: { irq: 5 }\n`),
    "a line on the command line": projectOf(`${scsi}cmdline: pnp_reserve_irq=5\n`),
    "unknown jumpers": projectOf(`${scsi}isa: { name: old, irq: 5 }\n`),
    "a pin": withCards(
      projectOf(tower.text.replace("name: sound\n", "name: sound\n    pin: { irq: 5 }\n")),
      "scsi",
    ),
    "a device of the board": yaml("board: 486\nisa: { name: old, irq: 3 }"),
    "a PCI card": yaml("pci: { irq: 10 }\nisa: { name: old, irq: 10 }"),
    "an EISA card": yaml(`isa: { name: old, irq: 10, dma: 5 }
eisa:
  mainboard: PLB0486
  slots: { slot: 1, id: TCM5920, irq: 10, dma: 5, settings: { irq: [10, 11], dma: [5, 6] } }`),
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

  it.each(Object.keys(machines))("is offered for %s, and all of it helps", (name) => {
    const { best, present } = makePlans(describe(machines[name]));
    const failures = (plan) => plan.devices.filter(isFailure).length;
    const follow = (project, { checklist }) =>
      withChanges(
        project,
        checklist.flatMap(({ changes }) => changes),
      );
    const planNow = (project) => planMachine(describe(project), { moves: false });
    expect(problemsOf(machines[name])[0].places.length).toBeGreaterThan(0);
    expect(best.checklist.length + remediesIn(best).length).toBeGreaterThan(0);

    expect(failures(planNow(follow(machines[name], best)))).toBe(failures(best));
    for (const { changes, text } of remediesIn(best)) {
      const changed = withChanges(machines[name], changes);
      const after = planNow(follow(changed, planMachine(describe(changed))));
      expect(failures(after), text).toBeLessThan(failures(present));
    }
  });
});

it("lists a conflict once, and beside it a line that the card's slot lacks", () => {
  const project = yaml(
    "board: xt\nisa: [{ model: 3c509, irq: 10 }, { name: old, io: 0x300-0x30f }]",
  );
  expect(problemsOf(project).map(({ text }) => text)).toEqual([
    expect.stringMatching(/^3c509 and old .*0x300-0x30f$/),
    expect.stringMatching(/^3c509 is set to IRQ 10, which an 8-bit slot lacks$/),
  ]);
});

it.each(["scsi", "grabber"])("shows that only first fit gets the %s card wrong", (name) => {
  const project = withCards(tower, name);
  expect(problemsOf(project)).toEqual([]);
  const [problem] = problemsOf(project, "firstFit");
  expect(problem.solvable).toBe(true);
  expect(problem.places.length).toBeGreaterThan(0);
});
