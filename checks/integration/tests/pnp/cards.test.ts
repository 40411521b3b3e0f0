import { identifierChecksum, readCard } from "@plugbus/pnp-format";
import { corpusFiles, corpusTable, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { bootLike, corpusRom, readCapture, replayAll } from "./capture.js";
import { scanned } from "./rig.js";

/** Intended differences: which sections of Linux's capture change, and how. */
const INTENDED = {
  // Linux leaves the second channel of an earlier choice in its register, and reads it back.
  "crystal-cs4232.txt": {
    affects: (lines) => lines.includes("mem disabled"),
    change: (line) =>
      line.replace("[dma 3]", "[dma 4 disabled]").replace(/^dma 3$/, "dma disabled"),
  },
  // Linux writes a memory range's base, and not the mask of its length: 16 KiB here.
  "realtek-rtl8019as-bootrom.txt": {
    affects: () => true,
    change: (line) => line.replace(/^(40: .. .. 00) 00 00/, "$1 ff c0"),
  },
};

function withIntended(file, sections) {
  const { affects, change } = INTENDED[file] ?? {};
  return sections.map(({ title, lines }) => ({
    title,
    lines: affects?.(lines) ? lines.map(change) : lines,
  }));
}

describe.skipIf(!hasCorpus)("single cards", () => {
  test.each(corpusTable("roms", "index.tsv").map((row) => [row.file, row]))(
    "%s boots, or its damage is named",
    (file, row) => {
      const { layer, log } = scanned([corpusRom(file.replace(".bin", ""))]);
      const isReadable = row["id checksum ok"] === "yes";
      const ids = layer.devices.map(({ ids }) => ids[0]).join(",");
      expect(ids).toBe(isReadable ? row["logical devices"] : "");
      expect(/identifier checksum is/.test(log().join())).toBe(!isReadable);
      expect(/invalid checksum/.test(log().join())).toBe(
        isReadable && row["data checksum ok"] === "no",
      );
    },
  );

  test.each(corpusFiles("linux/cards"))("%s replays as on Linux", (file) => {
    const capture = readCapture("cards", file);
    const bytes = corpusRom(capture.note("rom").split(" ")[0]).slice();
    if (file.includes("id-repaired")) bytes[8] = identifierChecksum(bytes);
    const { ours, linux } = replayAll(bootLike(capture, [bytes], "first-fit"), capture.sections);
    if (readCard(bytes).faults.some(({ code }) => code === "identifier-checksum")) {
      expect(ours[0].lines.splice(1, 1)).toEqual([expect.stringContaining("is damaged")]);
    }
    expect(ours).toEqual(withIntended(file, linux));
  });
});
