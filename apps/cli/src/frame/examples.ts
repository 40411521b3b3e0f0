import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

export const defaultExample = "486";

/** The examples lie beside src/ and dist/, at a depth that differs between the two. */
function examplesFolder(): string {
  let folder = import.meta.dirname;
  while (!existsSync(join(folder, "examples")) && folder !== dirname(folder)) {
    folder = dirname(folder);
  }
  return join(folder, "examples");
}

export function exampleNames(): string[] {
  return readdirSync(examplesFolder())
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => name.slice(0, -".yaml".length))
    .sort();
}

export function examplePath(name: string): string {
  return join(examplesFolder(), `${name}.yaml`);
}
