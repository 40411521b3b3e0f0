import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../bundling/bundle.js";

export default async function setup(project) {
  const folder = join(import.meta.dirname, `../.cache/bundle-${process.pid}`);
  await bundle(folder, ["@plugbus/source"]);
  project.provide("mainScript", join(folder, "main.js"));
  return () => rmSync(folder, { recursive: true });
}
