import { bootMachine } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formatMistake, importableModules, watchMistakes } from "../src/index.js";
import { load } from "./run.js";

const namesOf = async (sources) => (await load(sources)).program.modules.map(({ name }) => name);
const plugin = (name) => `{ name: ${name}, init() {} }`;

test("every entry of every library that runs in a browser can be imported", () => {
  const packages = new URL("../../", import.meta.url);
  const entries = readdirSync(packages)
    .filter((folder) => !["lab", "hosts"].includes(folder))
    .map((folder) => JSON.parse(readFileSync(new URL(`${folder}/package.json`, packages), "utf8")))
    .flatMap(({ name, exports }) => Object.keys(exports).map((entry) => name + entry.slice(1)));
  expect(Object.keys(importableModules).sort()).toEqual(entries.sort());
});

test.each([
  ["a driver", `export default ${plugin('"a"')}`],
  ["a list", `export default [${plugin('"a"')}]`],
  ["a function of the API", `export default async (api) => api.definePlugin({ name: "a" })`],
  ["a named driver", `export const size = 1, mine = ${plugin('"a"')}`],
])("a file may export %s", async (_, source) => {
  expect(await namesOf({ "a.ts": source })).toEqual(["a"]);
});

test("neighbours are found by any spelling, may await, and run once", async () => {
  const names = await namesOf({
    "main.ts": `import { count } from "./lib/count.js"; import { again } from "./lib";
      export default ${plugin("`${count()}${again()}`")}`,
    "lib/index.ts": `export { count as again } from "../lib/count";`,
    "lib/count.ts": `import "../main.js"; let n = await Promise.resolve(1); export const count = () => n++;`,
  });
  expect(names).toEqual(["12"]);
});

test.each([
  ["\nconst a: = 1;", "a.ts:2: SyntaxError"],
  ["type A = {\n};\n(null as any).x;", "a.ts:3: TypeError"],
  ['\nimport "./b.js";', 'a.ts:2: Error: cannot import "./b.js"'],
  ['\nimport "@plugbus/isabus";', 'did you mean "@plugbus/isa-bus"'],
  ['import "toString";', 'cannot import "toString"'],
  ["export default () => {\n throw new RangeError('no') }", "a.ts:2: RangeError: no"],
  ["export default 5;", "expected a default export"],
  ["export const chips = [class {}];", "chips[0] is a class or a function"],
  ['export const chips = [{ name: "a", ids: [], create() {} }];', "chips[0] needs windows"],
])("%j is explained", async (source, message) => {
  await expect(load({ "a.ts": source })).rejects.toThrow(message);
});

test("a handler that keeps failing is reported once, at its line", async () => {
  const { program, locate } = await load({
    "my driver.ts": `import { isaDriverWithIrq } from "@plugbus/isa-bus";
      interface Unused {
        field: number;
      }
      export default isaDriverWithIrq({ name: "a", extent: 8, probe(device, { base, irq }) {
        const ports = device.requestPorts(base, 8);
        device.requestIrq(irq, () => {
          ports.write8(5, 1);
          ports.read8(8);
        });
        ports.write8(4, 1);
      } });`,
  });
  const text = `{ version: 1, isa: [{ name: p, chip: dio, io: 0x300-0x307, irq: 5 }], drivers: [], cmdline: a.base=0x300 a.irq=5 }`;
  const lines = [];
  const report = (mistake) => lines.push(formatMistake(mistake));
  await using machine = await bootMachine(readDescription(text), {
    ...program,
    beforeBoot: (pc, kernel) => watchMistakes(pc, kernel, { locate, report }),
  });
  for (const level of [1, 2, 3]) machine.pc.chip("p", "dio").setInputs(0, level);
  expect(lines).toEqual([
    expect.stringMatching(/^my driver\.ts:9: EFAULT: .* \(.*the handler of IRQ 5 failed\)$/),
  ]);
});
