// Programs and files from earlier releases must work, unedited, with today's build. They lie in the
// folder `compat` beside the corpus. The workbench's own tests open its saved work and links.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { corpusBytes, corpusPath, hasCorpus } from "@plugbus/test-corpus";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { root, succeed } from "./workspace.js";

const compat = corpusPath("../compat");
const hasCompat = hasCorpus && existsSync(compat);
if (!hasCompat && process.env.CI) throw new Error(`CI needs ${compat}, and it is missing.`);

// A copy inside this package finds the built libraries by name, and may be written to.
const copy = join(import.meta.dirname, `../.cache/compat-${process.pid}`);
const filesIn = (folder, suffix) =>
  hasCompat ? readdirSync(join(compat, folder)).filter((name) => name.endsWith(suffix)) : [];
const plugbus = (...args) =>
  succeed(process.execPath, [join(root, "apps/cli/dist/main.js"), ...args], join(copy, "stored"));
const bootedDevices = (file) => JSON.parse(plugbus("boot", file, "--json")).devices;

describe.skipIf(!hasCompat)("what earlier releases promised", () => {
  beforeAll(() => {
    mkdirSync(join(copy, "stored"), { recursive: true });
    cpSync(compat, copy, { recursive: true });
  });
  afterAll(() => rmSync(copy, { recursive: true, force: true }));

  test.each(filesIn(".", ".mjs"))("the program %s passes", (program) => {
    succeed(process.execPath, [program], copy);
  });

  test.each(filesIn("stored", ".boot.json"))("the devices of %s still bind", (file) => {
    const bindings = (devices) =>
      devices.filter(({ driver }) => driver).map(({ bus, name, driver }) => [bus, name, driver]);
    const { devices } = JSON.parse(readFileSync(join(copy, "stored", file), "utf8"));
    expect(bindings(bootedDevices(file.replace(".boot.json", ".yaml")))).toEqual(
      expect.arrayContaining(bindings(devices)),
    );
  });

  test("saved firmware settings are applied", () => {
    expect(bootedDevices("laptop.yaml")[0].resources).toEqual([
      { kind: "io", start: 0x2f8, size: 8 },
      { kind: "irq", start: 3, size: 1 },
    ]);
  });

  test.each(filesIn("stored", ".card.yaml"))("%s builds its card's image", (file) => {
    plugbus("rom", "build", file, "-o", "built.bin");
    expect(new Uint8Array(readFileSync(join(copy, "stored/built.bin")))).toEqual(
      corpusBytes("roms", file.replace(".card.yaml", ".bin")),
    );
  });
});
