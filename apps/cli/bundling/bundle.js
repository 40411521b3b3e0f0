// Node spends far longer finding, linking and compiling plugbus than plugbus spends booting. So the
// command is one file, with the bytecode that V8 made for it in a trial run beside it.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const here = import.meta.dirname;

const substitutes = {
  name: "substitutes",
  setup(plugin) {
    // commander needs it only for subcommands in other executables, and it is slow to load.
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "unused", namespace: "empty" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
    // A script compiled from bytecode cannot use import(), so the launcher lends its own.
    plugin.onLoad({ filter: /import-file\.ts$/ }, () => ({
      contents: "export const importFile = launcherImport;",
    }));
  },
};

export async function bundle(outdir, conditions = []) {
  rmSync(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: join(here, ".."),
    entryPoints: ["src/main.ts"],
    outfile: join(outdir, "program.js"),
    conditions,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    define: { "import.meta.dirname": "__dirname" },
    plugins: [substitutes],
  });
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  copyFileSync(join(here, "launcher.cjs"), join(outdir, "main.js"));
  chmodSync(join(outdir, "main.js"), 0o755);
  execFileSync(process.execPath, [join(here, "trial-run.cjs"), join(outdir, "main.js")]);
}

if (process.argv[1] === import.meta.filename) await bundle(join(here, "../dist"));
