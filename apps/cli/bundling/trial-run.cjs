// V8 compiles a function when it is first called, so the bytecode is saved after real work.

const { writeFileSync } = require("node:fs");
const { setImmediate } = require("node:timers/promises");

const { run, script, bytecodeFile } = require(process.argv[2]);

async function main() {
  for (const command of ["boot", "plan"]) {
    process.argv.splice(2, Infinity, command, "486");
    run();
    // Time is virtual, so the whole command runs before the event loop turns.
    await setImmediate();
  }
  writeFileSync(bytecodeFile, script.createCachedData());
}

main();
