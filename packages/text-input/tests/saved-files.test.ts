import { expect, it } from "vitest";
import { decodeText, mapping, readYaml, text } from "../src/index.js";

const read = (source) => readYaml(source, "a.json", mapping({ name: text() })).value;

it.each([
  ['{\n  // the card\n  "name": "x"\n}', "2:3"],
  ['{ "name": "x" /* why */ }', "1:15"],
  ['// top\n{ "name": "x" }', "1:1"],
])("names a comment in JSON as such (%#)", (source, place) => {
  expect(() => read(source)).toThrow(`a.json:${place}: this is a comment`);
});

it("leaves slashes in strings and in YAML alone", () => {
  expect(read('{ "name": "a // b" } # c // d')).toEqual({ name: "a // b" });
  expect(read("name: a // b")).toEqual({ name: "a // b" });
});

it("reads a name in a Cyrillic code page when that is chosen", () => {
  const saved = (...bytes) => Uint8Array.of(...Buffer.from("name: "), ...bytes, 0x1a);
  expect(read(decodeText(saved(0x87, 0xa2, 0xe3, 0xaa), "cp866")).name).toBe("Звук");
  expect(read(decodeText(saved(0xc7, 0xe2, 0xf3, 0xea), "windows-1251")).name).toBe("Звук");
});
