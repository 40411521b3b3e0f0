// Node spends far longer finding, linking and compiling plugbus than plugbus spends booting. So the
// command is one file, with the bytecode that V8 made for it in a trial run beside it.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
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

/** The licences of the libraries in the bundle ask for their notices to travel with it. */
function notices({ inputs }) {
  const folders = Object.keys(inputs).flatMap((file) => /^.*node_modules\/[^/]+/.exec(file) ?? []);
  return [...new Set(folders)]
    .map((folder) => `${basename(folder)}\n\n${readFileSync(join(here, "..", folder, "LICENSE"))}`)
    .join("\n\n");
}

export async function bundle(outdir, conditions = []) {
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: join(here, ".."),
    entryPoints: ["src/main.ts"],
    outfile: join(outdir, "program.js"),
    conditions,
    bundle: true,
    metafile: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    define: { "import.meta.dirname": "__dirname" },
    plugins: [substitutes],
  });
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  writeFileSync(join(outdir, "NOTICES.txt"), notices(metafile));
  copyFileSync(join(here, "launcher.cjs"), join(outdir, "main.js"));
  chmodSync(join(outdir, "main.js"), 0o755);
  execFileSync(process.execPath, [join(here, "trial-run.cjs"), join(outdir, "main.js")]);
}

if (process.argv[1] === import.meta.filename) await bundle(join(here, "../dist"));
