import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";

export const root = join(import.meta.dirname, "../../..");

export const manifestOf = (folder) =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

export const libraries = readdirSync(join(root, "packages")).map((name) => {
  const folder = join(root, "packages", name);
  return { name, folder, manifest: manifestOf(folder) };
});

// What the package manager that runs these tests sets for its scripts must not reach the one under test.
const usersEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(?:npm_(?:config_user_agent|package|lifecycle|execpath|command)|NODE_PATH|INIT_CWD)/.test(
        name,
      ),
  ),
);

/** Runs a program that must succeed, and returns what it printed. */
export function succeed(program, args, cwd = root) {
  const env = { ...usersEnvironment, TURBO_TELEMETRY_DISABLED: "1" };
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 27,
  });
  expect(status, `${program} ${args.join(" ")}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}
