import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { jukeboxDisk } from "./example-disk.js";

export const defaultExample = "486";

/** The examples lie beside src/ and dist/, at a depth that differs between the two. */
export function examplesFolder(): string {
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

/** The disk image that an example names. It is computed, and is no file until `init` writes it. */
export function exampleDisk(example: string): { name: string; make: () => Uint8Array } | undefined {
  return example === "jukebox" ? { name: "jukebox.img", make: jukeboxDisk } : undefined;
}

/** The image `name`, if `description` is the file of the example that has it. */
export function diskOfExampleFile(description: string, name: string): Uint8Array | undefined {
  const example = basename(description, ".yaml");
  const disk = exampleDisk(example);
  return disk?.name === name && resolve(description) === examplePath(example)
    ? disk.make()
    : undefined;
}
