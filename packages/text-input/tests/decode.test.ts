import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeText } from "../src/index.js";

const sample = "name: Carte son à Zoë\nio: 0x220\n";
const bytes = (...parts) =>
  Uint8Array.from(
    parts.flatMap((part) => (typeof part === "string" ? [...Buffer.from(part, "latin1")] : part)),
  );

describe("decodeText", () => {
  test.each([
    ["UTF-8", Buffer.from(sample)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${sample}`)],
    ["UTF-16 LE with a mark", Buffer.from(`\ufeff${sample}`, "utf16le")],
    ["UTF-16 BE with a mark", Buffer.from(`\ufeff${sample}`, "utf16le").swap16()],
    ["UTF-16 LE", Buffer.from(sample, "utf16le")],
    ["UTF-16 BE", Buffer.from(sample, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(sample, "latin1")],
    ["CP437", bytes("name: Carte son ", 0x85, " Zo", 0x89, "\nio: 0x220\n")],
    ["CRLF", Buffer.from(sample.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(sample.replaceAll("\n", "\r"))],
    ["a final Ctrl-Z", Buffer.from(`${sample}\x1a\x1a\r\n`)],
  ])("reads %s", (_, saved) => {
    expect(decodeText(saved)).toBe(sample);
  });

  test.each([
    ["Müller", bytes("M", 0x81, "ller")],
    ["Müller", bytes("M", 0xfc, "ller")],
    ["Café", bytes("Caf", 0x82)],
    ["Café", bytes("Caf", 0xe9)],
    ["Größe", bytes("Gr", 0x94, 0xe1, "e")],
    ["Größe", bytes("Gr", 0xf6, 0xdf, "e")],
    ["Año", bytes("A", 0xa4, "o")],
    ["Bob’s “PC”", bytes("Bob", 0x92, "s ", 0x93, "PC", 0x94)],
    ["# ┌──┐", bytes("# ", 0xda, 0xc4, 0xc4, 0xbf)],
  ])("guesses the code page of %s", (expected, saved) => {
    expect(decodeText(saved)).toBe(expected);
  });

  test("a stray byte spoils only its own place in UTF-8", () => {
    expect(decodeText(bytes("Caf", [0xc3, 0xa9], " # it", 0x92, "s"))).toBe("Café # it\ufffds");
  });

  test("a named encoding overrides the guess", () => {
    expect(decodeText(bytes("Caf", 0xe9), "cp437")).toBe("CafΘ");
  });

  test("any bytes give text without carriage returns", () => {
    fc.assert(
      fc.property(fc.uint8Array(), (saved) => !decodeText(saved).includes("\r")),
      { seed: 1 },
    );
  });
});
