#!/usr/bin/env node
import { reportFailure } from "./frame/exit.js";
import { runProgram } from "./program.js";

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // `plugbus boot | head` has what it wanted.
    if (error.code !== "EPIPE" && stream === process.stdout) reportFailure(error);
    process.exit();
  });
}

// A user's driver can throw from a timer or a promise of its own.
process.on("uncaughtException", (error) => {
  reportFailure(error);
  process.exit();
});

runProgram(process.argv.slice(2)).catch(reportFailure);
