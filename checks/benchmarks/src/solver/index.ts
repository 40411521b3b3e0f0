import type { Problem } from "@plugbus/resource-solver";
import { commandTimes } from "./command.js";
import { corpusProblems, randomProblems } from "./machines.js";
import { loadHighs, median, runHighs, runOurs } from "./race.js";

const CARD_COUNTS = [5, 10, 20, 30, 40, 50];
const MACHINES_PER_COUNT = 7;

const highs = await loadHighs();

/** Milliseconds, one per machine. */
interface Times {
  readonly ours: readonly number[];
  readonly theirs: readonly number[];
}

function race(problems: readonly Problem[]): Times {
  const results = problems.map((problem, index) => {
    const ours = runOurs(problem, 9);
    const theirs = runHighs(highs, problem);
    if (ours.objective !== theirs.objective) {
      throw new Error(
        `machine ${index}: plugbus found ${ours.objective}, highs ${theirs.objective}`,
      );
    }
    return { ours: ours.ms, theirs: theirs.ms };
  });
  return { ours: results.map(({ ours }) => ours), theirs: results.map(({ theirs }) => theirs) };
}

function summary({ ours, theirs }: Times): Record<string, number> {
  const ratios = ours.map((ms, index) => (theirs[index] ?? NaN) / ms);
  const rounded = (value: number): number => Number(value.toPrecision(3));
  return {
    "median ms": rounded(median(ours)),
    "worst ms": rounded(Math.max(...ours)),
    "highs median ms": rounded(median(theirs)),
    "highs worst ms": rounded(Math.max(...theirs)),
    "median ratio": rounded(median(ratios)),
    "lowest ratio": rounded(Math.min(...ratios)),
  };
}

const corpus = corpusProblems();
// Both sides are compiled lazily, so both are warmed up.
for (const problem of corpus) runOurs(problem, 20);
for (const problem of corpus.slice(0, 10)) runHighs(highs, problem);

const warm = race(corpus);
const table: Record<string, Record<string, number>> = {
  "corpus, 1-8 cards": summary(warm),
  "corpus, fresh process": summary({ ours: commandTimes(), theirs: warm.theirs }),
};
for (const cards of CARD_COUNTS) {
  table[`${cards} cards`] = summary(race(randomProblems(cards, MACHINES_PER_COUNT)));
}
console.log("Finding and proving the best plan, beside highs");
console.table(table);
