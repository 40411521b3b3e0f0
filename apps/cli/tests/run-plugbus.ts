import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { inject, onTestFinished } from "vitest";

/** The bundled command, made from today's source by tests/setup.ts. */
export const mainScript = inject("mainScript");

export function plugbus(args, { input = "", cwd = undefined, env = {}, nodeFlags = [] } = {}) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...nodeFlags, mainScript, ...args],
    {
      input,
      cwd,
      env: { ...process.env, ...env },
      encoding: "utf8",
      maxBuffer: 2 ** 28,
      timeout: 60_000,
    },
  );
  return { status, stdout, stderr };
}

/** A folder with the given files in it, removed when the test ends. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "plugbus-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
