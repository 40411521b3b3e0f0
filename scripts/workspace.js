// Runs the pinned pnpm and turbo on a machine that has only Node and npm.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const root = join(import.meta.dirname, "..");

const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Runs a program and ends this one the same way if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function pnpm(args, { env = {}, ...options } = {}) {
  run("npx", ["--yes", packageManager, ...args], {
    // npx is a batch file on Windows.
    shell: process.platform === "win32",
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", ...env },
    ...options,
  });
}

/** For set-up steps: standard input and output belong to the job that follows. */
const asideFromJob = { stdio: ["ignore", process.stderr, process.stderr] };

export function install() {
  // The purge flag lets pnpm replace a node_modules that a habitual `npm install` made.
  pnpm(
    ["install", "--frozen-lockfile", "--config.confirmModulesPurge=false", "--loglevel=error"],
    asideFromJob,
  );
}

export function turbo(args, options = {}) {
  pnpm(["exec", "turbo", "run", "--concurrency=100%", ...args], options);
}

/** Installs, then builds the command and whatever further turbo filters name. */
export function buildCli(...further) {
  const filters = ["@plugbus/cli", ...further].map((filter) => `--filter=${filter}`);
  install();
  turbo(["build", ...filters, "--output-logs=errors-only"], asideFromJob);
}
