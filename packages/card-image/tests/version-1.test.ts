// People keep card YAML. Every release must build these bytes from this text: add to it, never edit it.
import { hexBytes } from "@plugbus/pnp-format";
import { expect, test } from "vitest";
import { fileBytesOf, loadImage } from "../src/index.js";

const build = (text) => hexBytes(fileBytesOf(loadImage(Buffer.from(text), { file: "card.yaml" })));
const bytes = (rows) => rows.replace(/#.*/g, "").trim().replace(/\s+/g, " ");

test("version 1: the keys that describe a card", () => {
  const card = `
version: 1
id: tst0100
serial: 42
name: Zoë
pnpVersion: 1.0
vendorVersion: 2.1
tags: [vendor: 01 02]
devices:
  - id: TST0001
    compatible: [PNPB003]
    name: A
    flags: [boot, range-check]
    vendorFlags: 0x03
    resources:
      - io: 0x388-0x38b
      - io: { min: 220h, max: 640, align: 0x20, size: 16, decode: 10 }
      - io: { range: 0x200-0x207, fixed: true }
      - irq: [5, 7]
      - irq: { lines: 10, trigger: [high-edge, low-edge, high-level, low-level] }
      - dma: [1, 3]
      - dma: { channels: 5, flags: [16-bit, bus-master, word-count, type-f] }
  - id: TST0002
    resources:
      - mem: 0xc8000-0xcbfff
      - mem: { min: 0xd0000, max: 0xd8000, align: 0x4000, size: 0x4000, flags: [writable, cacheable, 16-bit] }
      - mem: { range: 0xe0000-0xe0fff, bits: 32, flags: [high-address, shadowable, rom, 32-bit] }
      - mem: { range: 0xf00000-0xffffff, fixed: true, flags: 8-and-16-bit }
      - sets:
          - { priority: preferred, io: 0x300-0x31f, irq: 3, dma: 6 }
          - priority: acceptable
            resources: [dma: { channels: 0, flags: [8-bit, byte-count, type-a] }]
          - priority: functional
            resources: [dma: { channels: 7, flags: [8-and-16-bit, type-b] }]
  - id: TST0003
    resources:
      - name: B
      - compatible: PNP0501
      - raw: 83 02 00 01 00
      - { sets: [mem: 0xa0000-0xa00ff], closed: false }
`;
  expect(build(card)).toBe(
    bytes(`
      52 74 01 00 2a 00 00 00 76  0a 10 21  82 03 00 5a 6f eb  72 01 02
      # device 0
      16 52 74 00 01 03 03  1c 41 d0 b0 03  82 01 00 41
      47 01 88 03 88 03 01 04  47 00 20 02 80 02 20 10  4b 00 02 08
      22 a0 00  23 00 04 0f  2a 0a 08  2a 20 76
      # device 1
      15 52 74 00 02 00
      81 09 00 00 80 0c 80 0c 01 00 40 00
      81 09 00 0b 00 0d 80 0d 00 40 40 00
      85 11 00 7c 00 00 0e 00 00 00 0e 00 01 00 00 00 00 10 00 00
      86 09 00 10 00 00 f0 00 00 00 10 00
      31 00  47 01 00 03 00 03 01 20  22 08 00  2a 40 12
      31 01  2a 01 28
      31 02  2a 80 41  38
      # device 2
      15 52 74 00 03 00  82 01 00 42  1c 41 d0 05 01  83 02 00 01 00
      30  81 09 00 00 00 0a 00 0a 01 00 01 00
      79 b6
    `),
  );
});

test.each([
  ["", "52 74 01 00 ff ff ff ff e9 0a 10 00 79 6d"],
  ["serial: -1, pnpVersion: none, endTag: false", "52 74 01 00 ff ff ff ff e9"],
  [
    "pnpVersion: none, trailer: 01, size: 16, fill: aa 55, swapped: true",
    "74 52 00 01 ff ff ff ff 79 e9 01 87 55 aa 55 aa",
  ],
  [
    "pnpVersion: none, header: 55 aa 00 00 01 02 03 04 05 06 07, firmware: 99, size: 24",
    "55 aa 00 13 01 02 03 04 05 06 07 52 74 01 00 ff ff ff ff e9 79 87 99 ff",
  ],
  [
    `pnpVersion: none, header: 55 aa 00 00 01 02 03 04 05 06 07,
     keepUntilEdited: { fingerprint: 3df00e76, identifierChecksum: 1, dataChecksum: 2, headerCount: 3 }`,
    "55 aa 00 03 01 02 03 04 05 06 07 52 74 01 00 ff ff ff ff 01 79 02",
  ],
])("version 1: the defaults, and the keys that keep a dump exact: %s", (keys, image) => {
  expect(build(`{ id: TST0100, devices: [], ${keys} }`)).toBe(image);
});
