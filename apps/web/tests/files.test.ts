import { loadDevices, romOf } from "@plugbus/card-image";
import { applyIsapnpConf, pnpdump } from "@plugbus/isapnptools";
import { planMachine } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import { corpusBytes, corpusFiles, hasCorpus } from "@plugbus/test-corpus";
import { createVirtualPc } from "@plugbus/virtual-pc";
import { unzipSync, zipSync } from "fflate";
import { describe as group, expect, it } from "vitest";
import { addCard, removeCard } from "../src/editing/edits.js";
import { cardSources, withImage } from "../src/project/card-images.js";
import { takeFiles } from "../src/project/dropped-files.js";
import { exportDescription, exportIsapnpConf } from "../src/project/exports.js";
import { ownModels } from "../src/project/own-models.js";
import { describe, projectOf, readProject } from "../src/project/project.js";
import { cardYaml, dump, file, tower, withCards } from "./helpers.js";

const empty = projectOf("version: 1\n");
const listing = () => pnpdump(createVirtualPc(describe(tower)).host).stdout;
const labelsAndRoms = ({ isapnp }) => isapnp.map(({ label, rom }) => [label, rom]);

group("dropping files", () => {
  it("adds a dump, card YAML and each card of a pnpdump listing", () => {
    const { project, replaces } = takeFiles(empty, [
      file("one.bin", dump("TST0001")),
      file("two.yaml", `version: 1\n${cardYaml("TST0002")}`),
      file("dump.txt", listing()),
    ]);
    expect(replaces).toBe(false);
    expect(describe(project).isapnp.map(({ label }) => label)).toEqual([
      "one",
      "two",
      "dump",
      "dump-2",
    ]);
  });

  it("opens a description with the files that it names, together or one after the other", () => {
    const description = file("pc.yaml", "version: 1\nisapnp: [{ rom: 'cards\\a.bin' }]\n");
    const rom = file("a.bin", dump("TST0001"));
    const together = takeFiles(tower, [rom, description]);
    expect(together.replaces).toBe(true);
    expect(describe(together.project).isapnp).toHaveLength(1);

    const waiting = takeFiles(tower, [description]).project;
    expect(readProject(waiting).problems[0]).toMatchObject({ line: 2, message: /a\.bin.*drop it/ });
    expect(takeFiles(waiting, [rom]).project).toEqual(together.project);
  });

  it("adds a second card for another dump of the same name", () => {
    const first = takeFiles(empty, [file("eeprom.bin", dump("TST0001"))]).project;
    const { project } = takeFiles(first, [file("eeprom.bin", dump("TST0002"))]);
    expect(describe(project).isapnp.map(({ rom }) => rom)).toEqual([
      dump("TST0001"),
      dump("TST0002"),
    ]);
  });

  it("keeps no file of a card that is taken out, and no second copy of a file", () => {
    const dumps = [file("ES1868.BIN", dump("TST0001"))];
    const { project } = takeFiles(empty, dumps);
    expect(removeCard(project, { section: "isapnp", index: 0 }).files.size).toBe(0);
    expect(takeFiles({ ...project, text: empty.text }, dumps).project).toEqual(project);
  });

  it("takes a card whichever of its bytes is damaged", () => {
    const sound = dump("TST0001");
    sound.forEach((byte, at) => {
      const { firstCard } = takeFiles(empty, [file("a.bin", sound.with(at, byte ^ 0x80))]);
      expect(firstCard).toBe("a");
    });
  });

  it("opens Linux's listing of a whole PC as a machine", () => {
    const node = "/sys/bus/pnp/devices/00:01";
    const text = `${node}/id:PNP0501
${node}/resources:state = active
${node}/resources:io 0x3f8-0x3ff
${node}/resources:irq 4
`;
    const { project, replaces } = takeFiles(tower, [file("pc.txt", text)]);
    const [device] = planMachine(describe(project)).devices;
    expect([replaces, device.ids, device.resources.length]).toEqual([true, ["PNP0501"], 2]);
  });

  it("takes a file of models, offers them, and exports the file with the machine", () => {
    const models =
      "version: 1\nmodels:\n  - { name: relay, jumpers: { base: { io: [0x280], size: 4 } } }\n";
    const { project, replaces } = takeFiles(tower, [file("my cards.yaml", models)]);
    expect([replaces, ownModels(project).map(({ name }) => name)]).toEqual([false, ["relay"]]);
    const { name, content } = exportDescription(addCard(project, "isa", { model: "relay" }));
    const { isa } = describe(takeFiles(empty, [file(name, content)]).project);
    expect(isa.at(-1).resources).toEqual([{ kind: "io", start: 0x280, size: 4 }]);
  });

  it("offers the models that a description has inline", () => {
    const inline = projectOf(
      "version: 1\nmodels: { name: relay, jumpers: { irq: { irq: [5, 7] } } }",
    );
    expect(ownModels(inline)).toMatchObject([{ name: "relay", jumpers: { irq: { irq: [5, 7] } } }]);
  });

  it("takes the cards in an archive, and not a file manager's additions", () => {
    const archive = zipSync({
      cards: { "a.bin": dump("TST0001"), ".DS_Store": new Uint8Array(3) },
    });
    expect(takeFiles(tower, [file("cards.zip", archive)]).summary).toBe("Added 1 card from a.bin.");
  });

  it.each([
    ["notes.txt", "Dear diary, nothing here", /notes\.txt: this text is not/],
    ["empty.bin", "", /empty\.bin: /],
    ["pc.yaml", "version: 1\nisa: [{ irq: 99 }]", /pc\.yaml:2:\d+: isa\[0\]\.irq/],
    ["card.yaml", "id: nonsense", /card\.yaml:1:/],
    [
      "photo.png",
      Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"),
      /photo\.png: this is a picture/,
    ],
    ["noise.bin", new Uint8Array(99).map((_, at) => at * at), /noise\.bin: nothing in/],
    ["card.inf", '[Version]\nSignature="$CHICAGO$"\n', /card\.inf: this is a Windows INF/],
    ["blank.bin", new Uint8Array(256).fill(0xff), /blank\.bin: every byte is 0xff/],
    ["isapnp.conf", "(READPORT 0x273)\n(ISOLATE)\n", /add "isapnpConf: isapnp\.conf"/],
    ["cut.zip", zipSync({ "a.bin": dump("TST0001") }).subarray(0, 40), /cut\.zip: .* cut short/],
    ["none.zip", zipSync({ "cards/": new Uint8Array() }), /none\.zip: .* no files/],
    ["big.zip", zipSync({ "big.bin": new Uint8Array(2 ** 20 + 1) }), /big\.bin: larger than/],
    ["huge.bin", new Uint8Array(2 ** 20 + 1), /huge\.bin: larger than/],
  ])("refuses %s by name", (name, content, message) => {
    expect(() => takeFiles(tower, [file(name, content)])).toThrow(message);
  });
});

group("editing a card", () => {
  const project = takeFiles(withCards(tower, "damaged", "rtl8019as"), [
    file("dump.txt", listing()),
  ]).project;

  it("writes exactly the new bytes, in whichever form the card is given, and no other card's", () => {
    cardSources(project).forEach(({ image }, index) => {
      for (const offset of [2, 9]) {
        const bytes = image.bytes.with(offset, image.bytes[offset] ^ 0x21);
        const expected = labelsAndRoms(describe(project));
        expected[index][1] = bytes;
        const edited = withImage(project, index, { ...image, bytes });
        expect(labelsAndRoms(describe(edited))).toEqual(expected);
        expect(edited.files.get("dump.txt")).toBe(project.files.get("dump.txt"));
      }
    });
  });
});

group("exporting", () => {
  it("gives a description that needs no other file", () => {
    const { project } = takeFiles(tower, [
      file("a.bin", dump("TST0001")),
      file("all.txt", listing()),
    ]);
    const { name, content } = exportDescription(project);
    expect(name).toBe("486-tower.yaml");
    expect(labelsAndRoms(readDescription(content))).toEqual(labelsAndRoms(describe(project)));
  });

  it("packs the other files that a description names beside it, and opens that again", () => {
    const { project } = takeFiles(empty, [
      file("pc.yaml", "version: 1\npnpIds: /usr/share/pnp.ids\n"),
      file("pnp.ids", "TST0001 A name\n"),
    ]);
    const packed = unzipSync(exportDescription(project).content);
    const { pnpIds } = readDescription(packed["machine.yaml"], {
      readFile: (path) => packed[path],
    });
    expect(pnpIds.text).toBe("TST0001 A name\n");

    const { name, content } = exportDescription(project);
    const reopened = takeFiles(tower, [file(name, content)]).project;
    expect(describe(reopened).pnpIds.text).toBe("TST0001 A name\n");
  });

  it("gives an isapnp.conf that sets the cards as planned", () => {
    const description = describe(withCards(tower, "sb32", "grabber"));
    const plan = planMachine(description);
    const pc = createVirtualPc(description);
    const text = exportIsapnpConf(description, plan);
    expect(applyIsapnpConf(pc.host, { file: "isapnp.conf", text })).toMatchObject({ status: 0 });
    expect(() => takeFiles(tower, [file("my.conf", text)])).toThrow("isapnpConf: my.conf");
    const places = (resources) => resources.map(({ kind, start }) => `${kind} ${start}`).sort();
    const planned = plan.devices.filter(({ entry }) => entry !== null);
    expect(planned).toHaveLength(9);
    for (const { entry, logical, resources } of planned) {
      const name = `${description.isapnp[entry].label}.${logical}`;
      expect(places(pc.devices().find((own) => own.name === name).resources)).toEqual(
        places(resources),
      );
    }
  });
});

it.skipIf(!hasCorpus)("takes or refuses each posted listing as the command's reader does", () => {
  const names = corpusFiles("posted/listings");
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const listed = file(name, corpusBytes("posted/listings", name));
    let expected;
    try {
      expected = loadDevices(listed.bytes, { file: name });
    } catch (error) {
      expect(() => takeFiles(empty, [listed]), name).toThrow(error.message);
      continue;
    }
    const { project, notes } = takeFiles(empty, [listed]);
    const { isapnp, pnpbios } = describe(project);
    expect(
      isapnp.map(({ rom }) => rom),
      name,
    ).toEqual(expected.cards.map(romOf));
    expect(pnpbios?.nodes ?? [], name).toHaveLength(expected.firmware.length);
    for (const note of expected.cards.flatMap((card) => card.notes))
      expect(notes.join()).toContain(note);
  }
});

it.skipIf(!hasCorpus)("takes every real card's dump, and exports it and its settings", () => {
  const names = corpusFiles("roms", ".bin");
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const { project } = takeFiles(empty, [file(name, corpusBytes("roms", name))]);
    const description = readDescription(exportDescription(project).content);
    expect(labelsAndRoms(description), name).toEqual(labelsAndRoms(describe(project)));

    const plan = planMachine(description);
    const text = exportIsapnpConf(description, plan);
    const planned = plan.devices.flatMap(({ resources }) => resources);
    const ports = [...text.matchAll(/\(IO \d \(SIZE \d+\) \(BASE (\w+)/g)].map(([, base]) =>
      Number(base),
    );
    expect(ports, name).toEqual(
      planned.filter(({ kind }) => kind === "io").map(({ start }) => start),
    );
    expect(text.match(/\(INT |\(DMA \d/g) ?? [], name).toHaveLength(
      planned.filter(({ kind }) => kind === "irq" || kind === "dma").length,
    );
  }
});
