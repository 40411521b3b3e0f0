import { expect, it, onTestFinished } from "vitest";
import { EPISODE_LENGTH, runEpisode } from "./model/episode.js";

const TOTAL = Number(process.env.PLUGBUS_MODEL_OPERATIONS ?? 20_000);
const FIRST_SEED = Number(process.env.PLUGBUS_MODEL_SEED ?? 1);

it(`keeps its rules through ${TOTAL} random operations`, { timeout: Infinity }, async () => {
  // Stack traces for all the errors that are thrown on purpose would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  onTestFinished(() => void (Error.stackTraceLimit = stackTraceLimit));

  const counts = {};
  for (let seed = FIRST_SEED; seed < FIRST_SEED + TOTAL / EPISODE_LENGTH; seed++) {
    expect(await runEpisode(seed, counts), `PLUGBUS_MODEL_SEED=${seed}`).toEqual([]);
  }
  for (const event of ["probe", "remove", "suspend", "plugin start", "sleep", "re-entry"]) {
    expect(counts[event], event).toBeGreaterThan(TOTAL / 200);
  }
  for (const event of ["auxiliary device", "file call", "work"]) {
    expect(counts[event], event).toBeGreaterThan(TOTAL / 1000);
  }
});
