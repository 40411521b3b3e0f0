import { readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { imageToYaml, loadDevices } from "../src/index.js";
import { load } from "./sample.js";

const cardOf = (text, options) => readCard(load(text, options).bytes);
const needs = (device) =>
  device.options.entries.map(({ descriptor, set }) => ({ ...descriptor, set }));

const OPTIONS = `Dependent: 00 - Priority preferred
  port 0x220-0x280, align 0x1f, size 0x10, 16-bit address decoding
  irq 2/9,5,7 High-Edge
Dependent: 01 - Priority functional
  dma 1,3 8-bit byte-count compatible
  Memory 0xc0000-0xdc000, align 0x4000, size 0x4000, expansion ROM, 8-bit
irq 5,2/9,10 Low-Level
`;
const FOLDER = "/sys/bus/pnp/devices/01:01.00";

const PROC = `Card 1 'TST0100:Bob's card' PnP version 1.0 Product version 0.3
  Logical device 0 'TST0001:Unknown'
    Supported registers 0x2
    Compatible device PNPb02f
    Device is not active
    Resources 0
      Priority preferred
      IRQ 5,7 High-Edge
    Resources 1
      Priority preferred
      Port 0x200-0x200, align 0x0, size 0x8, 10-bit address decoding
      Alternate resources 1:1
        Priority acceptable
        Port 0x200-0x208, align 0x7, size 0x8, 10-bit address decoding
`;

describe("sysfs text", () => {
  const plain = `${FOLDER}/id:\nTST0001\nPNPb02f\n\n${FOLDER}/options:\n${OPTIONS}`;

  it("gives the sets, what stands outside them, and line 2 apart from line 9", () => {
    const [device] = cardOf(plain).devices;
    expect([device.ids, device.options.priorities]).toEqual([
      ["TST0001", "PNPb02f"],
      [0, 2],
    ]);
    expect(needs(device)).toMatchObject([
      { set: 0, min: 0x220, max: 0x280, align: 0x20, size: 16, decode: 16 },
      { set: 0, lines: [2, 5, 7], flags: 1 },
      { set: 1, channels: [1, 3], flags: 8 },
      { set: 1, min: 0xc0000, align: 0x4000, flags: 0x40, addressBits: 24 },
      { set: null, lines: [5, 9, 10], flags: 8 },
    ]);
  });

  it.each([
    [
      "prompts",
      `$ cat ${FOLDER}/id\nTST0001\nPNPb02f\nme@pc:~$ cat ${FOLDER.replace(":", "\\:")}/options\n${OPTIONS}$ `,
    ],
    ["cd", `# cd ${FOLDER}\n# cat id\nTST0001\nPNPb02f\n# cat options\n${OPTIONS}\nAny ideas?`],
    ["head", `==> 01:01.00/id <==\nTST0001\nPNPb02f\n\n==> 01:01.00/options <==\n${OPTIONS}`],
    [
      "grep",
      `01:01.00/id:TST0001\n01:01.00/id:PNPb02f\n${OPTIONS.replace(/^(?=.)/gm, "01:01.00/options:")}`,
    ],
    ["colour codes", plain.replace(/\/sys.*/g, "\x1b[35m\x1b[K$&\x1b[m")],
    ["mail quoting", plain.replace(/^/gm, "> > ")],
    ["wrapping", plain.replace(" decoding", "\ndecoding").replace(" expansion", "\nexpansion")],
    ["no-break spaces", plain.replaceAll(" ", "\u00a0")],
  ])("is read with %s", (_, text) => {
    expect(load(text).bytes).toEqual(load(plain).bytes);
  });

  it("says what it had to make up", () => {
    expect(load(OPTIONS).notes.join()).toMatch(/no end mark.*UNK0000 stands in/);
    expect(load(OPTIONS.replace(/^ +/gm, "")).notes.join()).toMatch(/lost its indentation/);
  });

  it.each([
    [OPTIONS.replace("01 -", "02 -"), /card:4: .*set 1 should come here/],
    [OPTIONS + OPTIONS, /card:8: .*the line that names the next device/],
    [OPTIONS.slice(0, 70), /card:2: .*cut short/],
    [OPTIONS.replace(" High-Edge", ""), /card:3: .*cut short/],
    [OPTIONS.replace(/ {2}dma[^]*/, ""), /card:4: .*were cut out/],
    [OPTIONS.replace(/.*irq 2.*/, "[snip]"), /card:3: .*cut out here/],
    [OPTIONS.replace(/.*\n/, ""), /card:1: .*"Dependent" line/],
    [plain.replaceAll("01.00", "01.01"), /card:1: .*logical device 0 .* missing/],
    [`${FOLDER}/id:\nTST0001\n`, /card:1: .*options file/],
  ])("refuses text that was cut (%#)", (text, message) => {
    expect(() => load(text)).toThrow(message);
  });
});

describe("/proc/isapnp", () => {
  it("gives the card, with a lone block as what the device always needs", () => {
    const card = cardOf(PROC);
    expect(card).toMatchObject({ id: "TST0100", name: "Bob's card", vendorVersion: 3, faults: [] });
    expect(card.devices[0]).toMatchObject({ ids: ["TST0001", "PNPb02f"], name: "" });
    expect(needs(card.devices[0])).toMatchObject([
      { set: null, lines: [5, 7] },
      { set: 0, max: 0x200, decode: 10 },
      { set: 1, max: 0x208, align: 8 },
    ]);
  });

  it("keeps two cards of one id apart", () => {
    const { cards } = loadDevices(Buffer.from(PROC + PROC.replace("Card 1", "Card 2")), {
      file: "a",
    });
    expect(new Set(cards.map(({ bytes }) => readCard(bytes).serial)).size).toBe(2);
  });

  it("refuses it, or gives the same card, with any line lost but those stated once", () => {
    const lines = PROC.trimEnd().split("\n");
    for (const at of [0, 1, 5, 6, 7, 8, 9, 10, 11, 12, 13]) {
      expect(() => load(lines.toSpliced(at, 1).join("\n")), lines[at]).toThrow(/card:\d+: \/proc/);
    }
  });
});

describe.skipIf(!hasCorpus)("what people posted", () => {
  const posted = (file) => corpusText("posted/listings", file);

  it("reads the radio card and the infrared port", () => {
    const radio = cardOf(posted("proc-isapnp-terratec-activeradio.txt"));
    expect([radio.id, radio.devices[0].options.priorities]).toEqual(["TER2111", [0, 1, 2]]);
    const [port] = cardOf(posted("sysfs-options-smcf010-irda.txt")).devices;
    expect(needs(port).map(({ set }) => set)).toEqual([null, null, null, 0, 1, 2, 3]);
  });

  it("refuses the two that are incomplete, and reads the wrapped one up to its cut", () => {
    const aztech = posted("proc-isapnp-azt1008-wrapped-cut.txt");
    expect(() => load(aztech)).toThrow(/card:33: .*cut short/);
    expect(() => load(posted("proc-isapnp-gus-pnp-excerpt.txt"))).toThrow(/card:8: .*cut out/);
    expect(imageToYaml(load(aztech.replace(/.*0:2\n?$/, "")))).toContain("vendorVersion: 0.3");
  });

  it("reads a card of five devices, and a modem beside a device of the mainboard", () => {
    expect(cardOf(corpusBytes("linux/posted/cs4236-options-2.6.25.txt")).devices).toHaveLength(5);
    const { cards, firmware } = loadDevices(corpusBytes("linux/posted/modem-sysfs-2004.txt"), {
      file: "a",
    });
    expect(readCard(cards[0].bytes).devices[0].options.priorities).toHaveLength(11);
    expect(firmware).toMatchObject([
      {
        ids: ["PNP0401"],
        current: [{ min: 0x378 }, { size: 3 }, { lines: [7] }, { channels: [3] }],
      },
    ]);
  });
});
