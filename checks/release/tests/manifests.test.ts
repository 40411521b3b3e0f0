import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import { subset } from "semver";
import { expect, test } from "vitest";
import { libraries, manifestOf, root } from "./workspace.js";

function importedPackages(folder) {
  const names = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => [
      ...readFileSync(join(folder, file), "utf8").matchAll(
        /^(?:import|export|\}) .*?from "(?!node:)((?:@[\w-]+\/)?\w[\w-]*)/gm,
      ),
    ])
    .map(([, name]) => name);
  return [...new Set(names)].sort();
}

test.each(libraries)("$name declares exactly what it imports", ({ folder, manifest }) => {
  const peers = Object.keys(manifest.peerDependencies ?? {});
  const imported = importedPackages(join(folder, "src")).filter((name) => !peers.includes(name));
  expect(Object.keys(manifest.dependencies ?? {}).sort()).toEqual(imported);
});

const lockfile = readFileSync(join(root, "pnpm-lock.yaml"), "utf8");

test("the lockfile names no host", () => {
  expect(lockfile).not.toMatch(/https?:\/\/|tarball/);
});

test("every dependency installs on each Node that the checkout promises", () => {
  const promised = manifestOf(root).engines.node;
  const demanded = [...lockfile.matchAll(/engines: \{node: '?([^',}]+)/g)].map(
    ([, range]) => range,
  );
  expect(demanded.length).toBeGreaterThan(0);
  expect(demanded.filter((range) => !subset(promised, range))).toEqual([]);
});

test.each([
  ["pnp-core", "@plugbus/virtual-pc", true],
  ["virtual-pc", "@plugbus/driver-core", true],
  ["pnp-core", "@plugbus/isapnp-protocol", true],
  ["driver-core", "@plugbus/host-io", true],
  ["machine", "node:fs", true],
  ["pnp-core", "@plugbus/driver-core", false],
])("the lint rule on %s importing %s: refused is %s", async (name, module, refused) => {
  const filePath = join(root, "packages", name, "src/index.ts");
  const [{ messages }] = await new ESLint({ cwd: root }).lintText(`import "${module}";\n`, {
    filePath,
  });
  expect(messages.map(({ ruleId }) => ruleId).includes("no-restricted-imports")).toBe(refused);
});
