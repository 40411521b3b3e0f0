import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadDevices, loadImage, romOf } from "@plugbus/card-image";
import { descriptorsOfSet, readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const yaml = "id: TST0100\ndevices: [{ id: TST0001, resources: [{ irq: [5, 7] }] }]\n";
const image = Buffer.from(loadImage(Buffer.from(yaml), { file: "card.yaml" }).bytes);

describe("writing over a card", { timeout: 60_000 }, () => {
  it.each([
    "rom build edited.yaml -o card.bin",
    "rom decode edited.yaml -o card.bin",
    "pnpdump --machine starter -o card.bin",
    "init --force card.bin",
  ])("%s first keeps it under a free name", (words) => {
    const cwd = scratchFolder({
      "card.bin": image,
      "card.bin.bak": "notes",
      "edited.yaml": yaml.replace("7", "9"),
    });
    const { status, stderr } = plugbus(words.split(" "), { cwd });
    expect([status, stderr]).toEqual([0, expect.stringContaining("kept as card.bin.bak2")]);
    expect(readFileSync(join(cwd, "card.bin.bak2"))).toEqual(image);
    expect(readFileSync(join(cwd, "card.bin"))).not.toEqual(image);
  });

  it("keeps no copy of what is the same, and refuses one file for two outputs", () => {
    const cwd = scratchFolder({ "card.bin": image, "card.yaml": yaml });
    expect(plugbus(["rom", "build", "card.yaml", "-o", "card.bin"], { cwd }).stderr).toBe("");
    const both = plugbus("pnpdump --machine starter -c -o out -s ./out".split(" "), { cwd });
    expect([both.status, both.stderr]).toEqual([2, expect.stringContaining("two outputs")]);
    expect(readdirSync(cwd).sort()).toEqual(["card.bin", "card.yaml"]);
  });
});

/** Lays out the files of a capture of Linux as sysfs has them, and runs the manual's line there. */
function runDocumentedLine(capture) {
  const files = new Map();
  const links = new Map();
  for (const section of capture.split(/^== phase/m)[0].split(/^== /m)) {
    const [heading, ...lines] = section.split("\n");
    const [path, target] = heading.split(" -> ");
    if (/^\/sys\/bus\/pnp\/devices\/[^/]+$/.test(path)) links.set(path, target);
    else if (path.startsWith("/sys/") && !target) files.set(path, lines.join("\n"));
  }
  const root = scratchFolder();
  mkdirSync(join(root, "sys/bus/pnp/devices"), { recursive: true });
  for (const [path, target] of links) {
    mkdirSync(join(root, target), { recursive: true });
    symlinkSync(join(root, target), join(root, path));
  }
  for (const [path, text] of files) writeFileSync(join(root, path), text);
  const manual = readFileSync(join(import.meta.dirname, "../../../docs/eeprom.md"), "utf8");
  const line = /^\(cd \/sys\/.*/m.exec(manual)[0].replace("/sys/", `${root}/sys/`);
  execFileSync("sh", ["-c", line], { cwd: root });
  return { root, text: readFileSync(join(root, "pnp.txt"), "utf8") };
}

/** What Linux's text can show of a card: it prints alignment 0 as 1, and DMA type A as compatible. */
function meaning(rom) {
  const shown = (need) => {
    if (need.kind === "dma") return { ...need, flags: need.flags & 0x1f };
    if (need.kind === "irq")
      return { ...need, lines: need.lines.map((n) => (n === 2 ? 9 : n)).sort() };
    return { ...need, align: need.align || 1 };
  };
  const { id, devices } = readCard(rom);
  const settings = ({ options }) =>
    [null, ...options.priorities.keys()].map((set) => descriptorsOfSet(options, set).map(shown));
  return [
    id,
    ...devices.map((device) => [device.ids, device.options.priorities, settings(device)]),
  ];
}

describe.skipIf(!hasCorpus)("the manual's line for a running Linux", { timeout: 60_000 }, () => {
  const captures = corpusFiles("linux/cards", ".txt").filter((file) => !/bitrot|es010/.test(file));
  const read = (text) => loadDevices(Buffer.from(text), { file: "pnp.txt" });

  it.each(captures)("gives back the card of %s, without Linux's corrections", (file) => {
    const [card] = read(runDocumentedLine(corpusText("linux/cards", file)).text).cards;
    const real = loadImage(corpusBytes("roms", file.replace(".txt", ".bin")), { file });
    expect([meaning(card.bytes), card.notes]).toEqual([meaning(romOf(real)), []]);
  });

  it("is refused with any one line missing", () => {
    const lines = runDocumentedLine(corpusText("linux/cards/creative-ct4520.txt"))
      .text.trimEnd()
      .split("\n");
    for (const at of lines.keys()) {
      expect(() => read(lines.toSpliced(at, 1).join("\n"))).toThrow(/pnp\.txt:\d+: .*cut/);
    }
  });

  it("becomes a description that boots, with the mainboard's devices where they were", () => {
    const { root } = runDocumentedLine(corpusText("linux/pnpbios-model.txt"));
    expect(plugbus(["init", "--from", "pnp.txt"], { cwd: root }).status).toBe(0);
    const { devices } = JSON.parse(
      plugbus(["boot", "machine.yaml", "--json"], { cwd: root }).stdout,
    );
    expect(devices.find(({ ids }) => ids[0] === "PNP0501").resources).toEqual([
      { kind: "io", start: 0x2f8, size: 8 },
      { kind: "irq", start: 3, size: 1 },
    ]);
  });
});
