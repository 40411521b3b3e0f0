import { appendFileSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { corpusDigest } from "../../../scripts/corpus-digest.js";
import { root, succeed } from "./workspace.js";

// Edits are made in a copy of the working tree.
const scratch = mkdtempSync(join(tmpdir(), "plugbus-cache-"));
const copy = join(scratch, "plugbus");
const turbo = join(root, "node_modules/.bin/turbo");

beforeAll(() => {
  for (const file of succeed("git", ["ls-files"]).trim().split("\n"))
    cpSync(join(root, file), join(copy, file));
  succeed("git", ["init", "--quiet"], copy);
});
afterAll(() => rmSync(scratch, { recursive: true }));

function plannedTasks(folder, tasks, digest = "same") {
  const args = [`PLUGBUS_CORPUS_DIGEST=${digest}`, turbo, "run", ...tasks, "--dry=json"];
  return JSON.parse(succeed("env", args, folder)).tasks.filter(
    ({ command }) => command !== "<NONEXISTENT>",
  );
}

const everyTask = (digest) => plannedTasks(copy, ["build", "lint", "typecheck", "test"], digest);
const changed = (before, after) =>
  after.filter(({ hash }) => !before.some((task) => task.hash === hash));
const unique = (values) => [...new Set(values)].sort();

test("a second run is all cache hits", () => {
  succeed(turbo, ["run", "build"]);
  expect(unique(plannedTasks(root, ["build"]).map(({ cache }) => cache.status))).toEqual(["HIT"]);
});

test("a change to a leaf reruns only what depends on it", () => {
  const before = everyTask();
  appendFileSync(join(copy, "packages/acpi-protocol/src/index.ts"), "// changed\n");
  const rerun = unique(changed(before, everyTask()).map(({ directory }) => directory));
  expect(rerun.filter((folder) => folder.startsWith("packages/"))).toEqual([
    "packages/acpi-protocol",
    "packages/lab",
    "packages/machine",
  ]);
  expect(rerun).toContain("apps/cli");
});

test("a change to the corpus reruns the tests and nothing else", () => {
  const corpus = join(scratch, "shared/corpus");
  mkdirSync(join(corpus, "roms"), { recursive: true });
  const digestWith = (byte) => {
    writeFileSync(join(corpus, "roms/card.bin"), Uint8Array.of(byte));
    return corpusDigest(corpus);
  };
  const rerun = changed(everyTask(digestWith(1)), everyTask(digestWith(2)));
  expect(unique(rerun.map(({ task }) => task))).toEqual(["test"]);
});
