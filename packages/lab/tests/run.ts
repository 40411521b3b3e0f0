import typescript from "typescript";
import { compileFiles, placeIn, runFiles } from "../src/index.js";

/** Runs the first of the files. */
export async function load(sources) {
  const compiled = compileFiles(typescript, sources);
  const program = await runFiles(compiled, Object.keys(sources).slice(0, 1));
  return { program, locate: placeIn(compiled) };
}
