import { virtualRootModule } from "@plugbus/eisa-bus";
import { corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { buildPc, kernelOn, sectionsOf } from "./rig.js";

function eisaIn(capture) {
  const cards = [...capture.matchAll(/^# slot (\d+): id (\w+), control byte (\w+)/gm)].map(
    ([, slot, id, control]) => ({ slot: Number(slot), id, enabled: (control & 1) === 1 }),
  );
  return {
    mainboard: cards.find(({ slot }) => slot === 0)?.id,
    slots: cards.filter(({ slot }) => slot > 0),
  };
}

function ueventLine({ action, path, variables }) {
  const pairs = Object.entries({ ...variables, SEQNUM: "<n>" }).map((pair) => pair.join("="));
  return `uevent: ${action}@${path} ${pairs.join(" ")}`;
}

function listing(fs, folder) {
  return fs.list(folder).map((name) => {
    const { modeText, kind } = fs.lstat(`${folder}/${name}`);
    return `${modeText} ${name}${kind === "link" ? ` -> ${fs.readlink(`${folder}/${name}`)}` : ""}`;
  });
}

/** The ranges from 0x400 up: below that lie the board and the emulator's own devices. */
const eisaRanges = (lines) =>
  lines.map((line) => line.split(" : ")[0]).filter((range) => parseInt(range, 16) >= 0x400);

describe.skipIf(!hasCorpus)("what Linux showed of EISA", () => {
  const files = corpusFiles("linux", ".txt").filter((name) => name.startsWith("eisa"));

  it.each(files)("%s", async (file) => {
    const capture = corpusText("linux", file);
    const { pc } = buildPc({ eisa: eisaIn(capture) });
    const parameters = /^# parameters: (?:none)?(.*)/m.exec(capture)[1];
    const { kernel, fs, log } = kernelOn(pc.host, parameters);
    const uevents = [];
    kernel.onUevent((event) => uevents.push(ueventLine(event)));
    await kernel.boot([virtualRootModule()]);
    const linesOf = (path) => fs.readText(path).split("\n").filter(Boolean);

    for (const { title, lines } of sectionsOf(capture).slice(1)) {
      const [path, word, target] = title.split(" ");
      const check = (actual, expected = lines) => expect(actual, title).toEqual(expected);
      if (title === "dmesg") check(log());
      else if (title === "uevents") check(uevents.filter((line) => !line.includes("@/module/")));
      else if (path === "/proc/ioports") check(eisaRanges(linesOf(path)), eisaRanges(lines));
      else if (word === "->") check(fs.realpath(path), target);
      else if (target === "absent") check(fs.exists(path), false);
      else check(path === "ls" ? listing(fs, word) : linesOf(path));
    }
  });
});
