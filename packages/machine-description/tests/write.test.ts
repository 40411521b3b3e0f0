import { loadImage } from "@plugbus/card-image";
import { expect, it } from "vitest";
import { readDescription, writeDescription } from "../src/index.js";

const options = Buffer.from("port 0x200-0x208, align 0x7, size 0x8, 16-bit address decoding\n");

it("writes found cards so that they read back, with notes that stay comments", () => {
  const rom = loadImage(options, { file: "options" }).bytes;
  const text = writeDescription({ cards: [{ rom, notes: ["odd\nisa: x"] }], notes: ["Found."] });
  expect(readDescription(text)).toMatchObject({ isa: [], isapnp: [{ rom }] });
});

it("passes on what a listing leaves in doubt", () => {
  const text = "version: 1\nisapnp: [{ rom: options.txt }]";
  const { warnings } = readDescription(text, { readFile: () => options });
  expect(warnings.join()).toMatch(/isapnp\[0\]\.rom: .*no end mark/);
});
