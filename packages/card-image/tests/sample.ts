import { corpusBytes, corpusTable } from "@plugbus/test-corpus";
import { concatBytes } from "@plugbus/pnp-format";
import { loadImage } from "../src/index.js";

export const sampleYaml = `version: 1
id: TST0100
serial: 0x1234abcd
name: Test Sound Card
devices:
  - id: TST0001
    name: Audio
    resources:
      - sets:
          - priority: preferred
            resources:
              - irq: 5
              - dma: 1
              - io: 0x220-0x22f
              - io: 0x388-0x38b
          - priority: acceptable
            resources:
              - irq: [5, 7, 9, 10]
              - dma: [0, 1, 3]
              - io: { min: 0x220, max: 0x280, align: 0x20, size: 16 }
              - io: 0x388-0x38b
          - priority: functional
            resources:
              - irq: [5, 7, 9, 10]
              - dma: [0, 1, 3]
              - io: { min: 0x220, max: 0x280, align: 0x20, size: 16 }
  - id: TST0002
    compatible: [PNPb02f]
    name: Game
    resources:
      - io: 0x200-0x207
size: 256
`;

export function load(contents, options = {}) {
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  return loadImage(bytes, { file: "card", ...options });
}

export const sample = load(sampleYaml).bytes;

export const edited = (from, to) => load(sampleYaml.replace(from, to));

export const flipped = (bytes, offset, mask) => bytes.with(offset, bytes[offset] ^ mask);

export const swapped = (bytes) => bytes.map((byte, at) => bytes[at ^ 1] ?? byte);

/** Made-up contents for each known header, given the length of the card that follows it. */
export const headers = {
  "ESS ES1868": () => [0xa5, 1, 2, 3, 4, 5, 6, 7],
  "Crystal CS4232": (length) => [0x55, 0xaa, (length + 7) >> 8, length + 7, ...Array(7).fill(0x48)],
  "Realtek RTL8019AS": () => [0, 0x10, 0, 0, 2, 0, 0, 0x12, 0x34, 0x56, ...Array(8).fill(0x20)],
  "Crystal CS4236/CS4237B": (length) => [
    0x55,
    0xbb,
    (length + 19) >> 8,
    length + 19,
    ...Array(19).fill(3),
  ],
};

export const withHeader = (name, rom) => concatBytes([headers[name](rom.length), rom]);

export const realImages = corpusTable("roms", "index.tsv").map((row) => ({
  file: row.file,
  headerLength: Number(row["identifier offset"]),
  healthy: row["id checksum ok"] === "yes" && row["data checksum ok"] === "yes",
  bytes: corpusBytes("roms", row.file),
}));

export const sampleListing = (
  number,
  more = "",
) => `# Card ${number}: (serial identifier 00 00 00 00 0${number} 01 00 74 52)
# Vendor Id TST0001, Serial Number ${number}, checksum 0x00.
# Version 1.0, Vendor version 2.1
# ANSI string -->Two  blanks<--
# Logical device id TST0002
#     Logical device decodes 10 bit IO address lines
#         Minimum IO base address 0x0200
#         Maximum IO base address 0x0300
#         IO base alignment 32 bytes
#         Number of IO addresses required: 8
#     IRQ 3, 5 or 11.
#         Low true, level sensitive interrupt
${more}
# End tag... Checksum 0x00 (OK)
`;
