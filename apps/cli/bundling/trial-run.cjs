// V8 compiles a function when it is first called, so the bytecode is saved after real work.
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { setImmediate } = require("node:timers/promises");

const { run, script, bytecodeFile } = require(process.argv[2]);

const trials = [
  { args: ["boot", "486"], status: 0 },
  { args: ["plan", "486"], status: 0 },
  { args: ["plan", join(__dirname, "crowded.yaml")], status: 1 },
];

async function main() {
  for (const { args, status } of trials) {
    process.argv.splice(2, Infinity, ...args);
    run();
    // Time is virtual, so the whole command runs before the event loop turns.
    await setImmediate();
    if ((process.exitCode ?? 0) !== status) throw new Error(`plugbus ${args.join(" ")} failed`);
    process.exitCode = undefined;
  }
  writeFileSync(bytecodeFile, script.createCachedData());
}

main();
