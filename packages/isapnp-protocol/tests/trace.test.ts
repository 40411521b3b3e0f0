import { readCard } from "@plugbus/pnp-format";
import { corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { IsaPnpTraceDecoder } from "../src/index.js";

/** Decodes lines such as `W 279 6a`. What is no part of ISA PnP stays as it is. */
function decode(text) {
  const operations = [];
  const decoder = new IsaPnpTraceDecoder((operation) => operations.push(operation));
  for (const [line, letter, port, value] of text.matchAll(/\b([RW]) (\w+) (\w\w)\b/g)) {
    const direction = letter === "R" ? "read" : "write";
    const access = { direction, port: parseInt(port, 16), value: parseInt(value, 16) };
    if (!decoder.push(access)) operations.push({ text: line });
  }
  decoder.flush();
  return operations;
}

const texts = (trace) => decode(trace).map(({ text }) => text);

test("a trace that starts late finds the read port, and leaves other devices alone", () => {
  const trace = "R 3fb 03, W 279 02, W a79 02, R 3fb 03, W 279 30, R 233 01, R 3fb 03";
  expect(texts(trace)).toEqual([
    "R 3fb 03",
    "wait for key",
    "R 3fb 03",
    "read activate: 0x01",
    "R 3fb 03",
  ]);
});

test.each([
  ["02", "07", "reset all devices, clear all card numbers, wait for key"],
  ["31", "03", "range check: answer 0x55"],
  ["4a", "02", "set mem24 1 control to 0x02"],
  ["7e", "00", "set mem32 0 limit bits 7-0 to 0x00"],
  ["75", "04", "set dma 1 channel to 0x04"],
  ["f0", "01", "set register 0xf0 to 0x01"],
])("register %s written with %s is named", (register, value, text) => {
  expect(texts(`W 279 ${register}, W a79 ${value}`)).toEqual([text]);
});

test("an isolation that is cut short says so", () => {
  expect(texts("W 279 01, R 213 55, R 213 aa")).toEqual(["isolate: stopped after 1 of 72 bits"]);
});

describe.skipIf(!hasCorpus)("Linux's own trace", () => {
  test("decodes completely, with the card's identifier and data", () => {
    const operations = decode(
      corpusText("linux", "port-trace-dlink-de220p.txt").replace(/^#.*/gm, ""),
    );
    const ofKind = (wanted) => operations.filter(({ kind }) => kind === wanted);
    expect(ofKind(undefined)).toEqual([]);
    expect(ofKind("key")).toHaveLength(6);
    const [found, none] = ofKind("isolation");
    const { bytes } = ofKind("resource-data")[0];
    expect([found.identifier, none.identifier]).toEqual([bytes.subarray(0, 9), undefined]);
    expect(readCard(bytes)).toMatchObject({ id: "DLK2201", faults: [] });
  });
});
