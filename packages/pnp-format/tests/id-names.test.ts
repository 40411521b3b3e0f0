import { expect, test } from "vitest";
import { parseIdNames } from "../src/index.js";

test("reads names with and without quotes, under upper-case ids", () => {
  const text = 'ABC12ef\tA sound card \r\nXYZ0001 "A network card" # new\n  tst0002: Third';
  expect([...parseIdNames(text)]).toEqual([
    ["ABC12EF", "A sound card"],
    ["XYZ0001", "A network card"],
    ["TST0002", "Third"],
  ]);
});

test("passes over comments, vendor lines, empty names and repeats", () => {
  const text = '# ABC0001 no\nABC\tA vendor\nABC0002 ""\nABC0003 First\nABC0003 Second\nABC0004\n';
  expect([...parseIdNames(text)]).toEqual([["ABC0003", "First"]]);
});
