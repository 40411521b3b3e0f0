import { rmSync } from "node:fs";
import { build } from "esbuild";

/**
 * The command is bundled because Node spends longer finding and linking hundreds of small modules
 * than plugbus spends booting. Splitting keeps each command from loading the others.
 */
export async function bundle(outdir, conditions = []) {
  rmSync(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: import.meta.dirname,
    entryPoints: ["src/main.ts"],
    outdir,
    conditions,
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20",
    // commander is CommonJS and calls require().
    banner: {
      js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
    },
  });
}

if (process.argv[1] === import.meta.filename) await bundle(`${import.meta.dirname}/dist`);
