import { corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import {
  encodeAcpiOptions,
  parseHexBytes,
  readAcpiOptions,
  readAcpiResources,
  writeAcpiResources,
} from "../src/index.js";

const TRIGGERS = { EdgeActiveHigh: 1, EdgeActiveLow: 2, LevelActiveHigh: 4, LevelActiveLow: 8 };
const DMA_WORDS = {
  Compatibility: 0,
  NotBusMaster: 0,
  BusMaster: 4,
  Transfer8: 0,
  Transfer8_16: 1,
};

function irq([trigger, polarity, sharing], lines) {
  const flags = TRIGGERS[trigger + polarity];
  return { kind: "irq", lines, flags, ...(sharing === "Shared" && { shareable: true }) };
}

const MACROS = {
  IRQNoFlags: (_, list) => irq(["Edge", "ActiveHigh"], list),
  IRQ: irq,
  Interrupt: (words, list) => irq(words.slice(1), list),
  DMA: (words, channels) => {
    const flags = words.reduce((sum, word) => sum + DMA_WORDS[word], 0);
    return { kind: "dma", channels, flags };
  },
  IO: ([decode, ...numbers]) => {
    const [min, max, align, size] = numbers.map(Number);
    return { kind: "io", min, max, align, size, decode: decode === "Decode16" ? 16 : 10 };
  },
  FixedIO: ([start, size]) => {
    return { kind: "io", min: +start, max: +start, align: 0, size: +size, decode: 10 };
  },
  Memory32Fixed: ([access, start, size]) => {
    const flags = access === "ReadWrite" ? 1 : 0;
    return { kind: "mem", min: +start, max: +start, align: 0, size: +size, flags, addressBits: 32 };
  },
};

/** The options that iasl's disassembly states. */
function optionsInAsl(asl) {
  const code = asl.replace(/\/\/.*|\/\*.*\*\//g, "");
  const split = (text = "") => text.split(/[\s,]+/).filter(Boolean);
  const options = { entries: [], priorities: [] };
  let set = null;
  for (const [, name, words, list] of code.matchAll(
    /(\w+) \(([^)]*)\)(?:\s*\{([\s\dA-Fx,]*)\})?/g,
  )) {
    if (name === "StartDependentFn") set = options.priorities.push(Number(split(words)[0])) - 1;
    else if (name === "StartDependentFnNoPri") set = options.priorities.push(1) - 1;
    else if (name === "EndDependentFn") set = null;
    else if (name !== "ResourceTemplate") {
      options.entries.push({
        descriptor: MACROS[name](split(words), split(list).map(Number)),
        set,
      });
    }
  }
  return options;
}

function withoutIrq0({ descriptor, set }) {
  if (descriptor.kind !== "irq") return { descriptor, set };
  return { descriptor: { ...descriptor, lines: descriptor.lines.filter(Boolean) }, set };
}

function settingsOf({ descriptor: { kind, min, size, lines, channels } }) {
  if (min !== undefined) return [{ kind, start: min, size }];
  const values = lines ?? channels.slice(0, 1);
  return values.length ? values.map((start) => ({ kind, start, size: 1 })) : [{ kind, size: 0 }];
}

describe.skipIf(!hasCorpus)("the templates of real machines", () => {
  const templates = corpusFiles("acpi", ".hex").map((file) => ({
    file,
    bytes: parseHexBytes(corpusText("acpi", file)),
    expected: optionsInAsl(corpusText("acpi", file.replace(".hex", ".asl"))),
  }));

  it("are all there", () => {
    expect(templates).toHaveLength(40);
  });

  it.each(templates)("$file offers what iasl reads", ({ bytes, expected }) => {
    const options = { ...expected, entries: expected.entries.map(withoutIrq0) };
    expect(options.entries.length).toBeGreaterThan(0);
    expect(readAcpiOptions(bytes)).toEqual({ options, fault: undefined });
    expect(readAcpiOptions(encodeAcpiOptions(options)).options).toEqual(options);
  });

  it.each(templates.filter(({ expected }) => expected.priorities.length === 0))(
    "$file holds what iasl reads",
    ({ bytes, expected }) => {
      const { resources, rewritable } = readAcpiResources(bytes);
      expect(resources).toMatchObject(expected.entries.flatMap(settingsOf));
      if (!rewritable) return;
      const held = (list) => list.filter(({ size }) => size > 0);
      const rewritten = writeAcpiResources(writeAcpiResources(bytes, []), resources);
      expect(held(readAcpiResources(rewritten).resources)).toEqual(held(resources));
    },
  );
});
