import { spawn } from "node:child_process";
import { once } from "node:events";
import { mainScript } from "../../../apps/cli/tests/run-plugbus.js";

export { scratchFolder } from "../../../apps/cli/tests/run-plugbus.js";

/** Starts the command without blocking, since an emulator or a cable may run in this process. */
export function startPlugbus(args, { cwd = undefined, env = {} } = {}) {
  const child = spawn(process.execPath, [mainScript, ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].on("data", (text) => (output[stream] += text));
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  return { child, output, ended };
}

export function plugbus(args, { input = "", ...options } = {}) {
  const { child, ended } = startPlugbus(args, options);
  child.stdin.end(input);
  return ended;
}
