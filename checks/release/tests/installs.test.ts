// Everything here happens outside the checkout, so nothing can resolve through the workspace.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readPage } from "../../docs/tests/pages.js";
import { libraries, manifestOf, root, succeed } from "./workspace.js";

const scratch = mkdtempSync(join(tmpdir(), "plugbus-install-"));
const packed = join(scratch, "tarballs");
const tarballOf = (name) =>
  join(
    packed,
    readdirSync(packed).find((file) => new RegExp(`^plugbus-${name}-\\d`).test(file)),
  );

beforeAll(() => {
  succeed("pnpm", [
    "--filter",
    "./packages/*",
    "--filter",
    "./apps/cli",
    "pack",
    "--pack-destination",
    packed,
  ]);
});
afterAll(() => rmSync(scratch, { recursive: true }));

function projectWith(name, specifiers) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  succeed("npm", ["install", "--no-audit", "--no-fund", ...specifiers], folder);
  return folder;
}

function expectExampleToBoot(folder) {
  const { devices } = JSON.parse(
    succeed("npx", ["--no-install", "plugbus", "boot", "--json"], folder),
  );
  const buses = devices.filter(({ driver }) => driver !== null).map(({ bus }) => bus);
  expect(buses).toEqual(expect.arrayContaining(["isa", "pnp", "eisa"]));
  succeed("npx", ["--no-install", "plugbus", "init", "--driver", "own"], folder);
  const report = succeed("npx", ["--no-install", "plugbus", "test", "own/driver.test.ts"], folder);
  expect(report).toContain("pass 3");
}

test.each([...libraries.map(({ name }) => name), "cli"])("%s passes publint and attw", (name) => {
  const tarball = tarballOf(name);
  succeed("publint", ["run", "--strict", tarball]);
  if (name !== "cli") succeed("attw", ["--profile", "esm-only", "--no-definitely-typed", tarball]);
  expect(succeed("tar", ["-tzf", tarball]).split("\n")).toEqual(
    expect.arrayContaining(["package/README.md", "package/LICENSE"]),
  );
});

test("the tarballs install together, load, and boot an example", () => {
  const folder = projectWith(
    "all",
    readdirSync(packed).map((file) => join(packed, file)),
  );
  expectExampleToBoot(folder);
  const entries = libraries.flatMap(({ manifest }) =>
    Object.keys(manifest.exports).map((entry) => manifest.name + entry.slice(1)),
  );
  writeFileSync(join(folder, "load.js"), entries.map((entry) => `import "${entry}";`).join("\n"));
  succeed(process.execPath, ["load.js"], folder);
});

test("the installed command runs on the newest Node, with an empty and a filled compile cache", () => {
  const folder = projectWith("newest", [tarballOf("cli"), "node@latest"]);
  const node = join(folder, "node_modules/.bin/node");
  const plugbus = (...args) =>
    succeed(
      "env",
      [`TMPDIR=${folder}`, node, "node_modules/@plugbus/cli/dist/main.js", ...args],
      folder,
    );
  expect(parseInt(succeed(node, ["-p", "process.versions.node"]))).toBeGreaterThanOrEqual(24);
  const expected = succeed(process.execPath, ["apps/cli/dist/main.js", "boot"]);
  expect(plugbus("boot")).toBe(expected);
  expect(readdirSync(join(folder, "node-compile-cache"))).toHaveLength(1);
  expect(plugbus("boot")).toBe(expected);
  plugbus("init");
  expect(JSON.parse(plugbus("plan", "machine.yaml", "--json")).optimal).toBe(true);
  plugbus("init", "--driver", "own");
  const read = ["--driver", "own/driver.ts", "-c", "cat /dev/temperature"];
  expect(plugbus("shell", "own/machine.yaml", ...read).trim()).toBe("21");
  expect(plugbus("test", "own/driver.test.ts")).toContain("pass 3");
});

test.each([
  ["revocable", []],
  ["driver-core", ["revocable"]],
])("%s works alone in a plain TypeScript project", (name, dependencies) => {
  const typescript = `typescript@${manifestOf(root).devDependencies.typescript}`;
  const folder = projectWith(name, [...[name, ...dependencies].map(tarballOf), typescript]);
  const example = readPage(`packages/${name}/README.md`).blocks.find(
    ({ language, output }) => language === "ts" && output,
  );
  writeFileSync(join(folder, "example.ts"), example.text);
  succeed(
    "npx",
    ["--no-install", "tsc", "--strict", "--target", "es2022", "--module", "nodenext", "example.ts"],
    folder,
  );
  expect(succeed(process.execPath, ["example.js"], folder).trimEnd()).toBe(example.output);
});

test("the last commit installs from a git URL and boots an example", { timeout: 600_000 }, () => {
  expectExampleToBoot(projectWith("git", [`git+${pathToFileURL(root)}`]));
});
