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

// With nothing left to run, Node would end quietly in the middle of the command.
function reportNeverEnding(): void {
  reportFailure(
    new Error("stopped: a driver's callback is waiting for something that never comes"),
  );
}

process.once("beforeExit", reportNeverEnding);
runProgram(process.argv.slice(2))
  .catch(reportFailure)
  .finally(() => process.off("beforeExit", reportNeverEnding));
