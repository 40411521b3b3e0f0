import { isDeepStrictEqual } from "node:util";
import { hexDigits, parseHexBytes } from "@plugbus/pnp-format";
import { corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { bootLike, corpusRom, readCapture, replayAll } from "./capture.js";
import { card, scanned } from "./rig.js";

describe.skipIf(!hasCorpus)("Linux's edge cases", () => {
  test("the writes to resources differ only where that is intended", () => {
    const capture = readCapture("resources-edge-cases.txt");
    const running = { logical: 5, active: { io: "0x340", irq: 7 } };
    const bytes = parseHexBytes(capture.note("rom"));
    const machine = bootLike(
      capture,
      { isapnp: [card(bytes, { devices: [running] })] },
      "first-fit",
    );
    const sections = capture.sections.map(({ title, lines }) => ({
      // Linux takes this for auto, and the steps that follow depend on its effect.
      title: title.replace('"  autopilot"', '"auto"'),
      lines,
    }));
    const { ours, linux } = replayAll(machine, sections);
    const different = ours.filter((section, at) => !isDeepStrictEqual(section, linux[at]));
    expect(different.map(({ title }) => title.replace(/\/sys\S*00:01|\/resources/g, ""))).toEqual([
      // The invalid priority is reported with its offset, and the running device is seen.
      "dmesg",
      ".05",
      // There is no set 1, and no such word.
      'write "manual 1 dynamic" > .00: EINVAL (22)',
      'write "bogus" > .00: EINVAL (22)',
      // A conflicting set is refused, so the first device keeps what the second takes on Linux.
      'write "set io 0x300-0x307 irq 5 dma 1" > .01: EBUSY (16)',
      'write "activate" > .01: EBUSY (16)',
      'write "activate" > .00: ok',
      'write "disable" > .01: ok',
      'write "activate" > .00: ok',
      'write "activate" > .00: ok',
      // 32-bit memory reaches the card.
      'write "get" > .03: ok',
      // An unknown word, and a range that ends before it starts.
      expect.stringMatching(/junk.*EINVAL/),
      expect.stringMatching(/10-5.*EINVAL/),
      // The second device was never written to, and memory ranges get their width and length.
      "/proc/bus/isapnp/01/01",
      "/proc/bus/isapnp/01/02",
      "/proc/bus/isapnp/01/03",
    ]);
  });

  test("enumeration makes the port accesses that Linux makes", () => {
    const accesses = [];
    const record = ({ direction, port, value }) =>
      accesses.push(`${direction[0].toUpperCase()} ${hexDigits(port)} ${hexDigits(value, 2)}`);
    scanned(
      { isapnp: [card(corpusRom("dlink-de220p"))] },
      { commandLine: "isapnp=0,1", prepare: ({ pc }) => pc.on("access", record) },
    );
    const [enumeration] = corpusText("linux", "port-trace-dlink-de220p.txt").split("# mark R");
    const linux = enumeration.match(/^[RW] .*/gm);
    // After that, plugbus asks each device whether it is running.
    expect(accesses.slice(0, linux.length)).toEqual(linux);
  });
});
