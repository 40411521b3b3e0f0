import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { Command } from "commander";
import { answerNo } from "../frame/exit.js";
import { readNamedFile } from "../frame/files.js";
import { withWatchOption } from "../frame/watch-option.js";
import { noteInput } from "../frame/watched-inputs.js";
import { loaderArguments } from "../user-code/paths.js";

async function runTests(given: readonly string[]): Promise<void> {
  const here = readdirSync(".");
  const files = given.length > 0 ? given : here.filter((name) => /\.test\.m?[jt]s$/.test(name));
  if (files.length === 0) {
    throw new Error("this folder has no *.test.ts or *.test.js; plugbus init --driver writes one");
  }
  // A test reads its description by itself, so --watch cannot know which one that is.
  for (const file of [...files, ...here.filter((name) => /\.ya?ml$/.test(name))]) noteInput(file);
  for (const file of files) readNamedFile(file);

  const args = [...loaderArguments(), "--enable-source-maps", "--test", "--test-reporter=spec"];
  const runner = spawn(process.execPath, [...args, ...files.map((file) => resolve(file))], {
    stdio: "inherit",
  });
  process.once("SIGTERM", () => runner.kill());
  const [status] = (await once(runner, "exit")) as [number | null];
  if (status !== 0) answerNo();
}

export function testCommand(): Command {
  return withWatchOption(new Command("test"))
    .description("run node:test files, which may import whatever a --driver file may")
    .argument("[file...]", "by default each *.test.ts and *.test.js in this folder")
    .action(runTests);
}
