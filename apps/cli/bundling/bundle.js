// Node takes far longer to find and link hundreds of modules than plugbus takes to boot. So the
// command is bundled into a few chunks, and each subcommand loads only the chunks that it needs.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const here = import.meta.dirname;

// commander needs this module only for subcommands in other executables, and it is slow to load.
const withoutChildProcess = {
  name: "without-child-process",
  setup(plugin) {
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "unused", namespace: "empty" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

// The bundled CommonJS libraries call `require` for Node's own modules.
const defineRequire = `import { createRequire as createBundleRequire } from "node:module";
const require = createBundleRequire(import.meta.url);`;

/** The licences of the libraries in the bundle ask for their notices to travel with it. */
function notices({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  return [...new Set(folders)]
    .map(
      (folder) =>
        `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(here, "..", folder, "LICENSE"))}`,
    )
    .join("\n\n");
}

export async function bundle(outdir, conditions = []) {
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: join(here, ".."),
    entryPoints: ["src/main.ts"],
    outdir,
    conditions,
    bundle: true,
    metafile: true,
    platform: "node",
    format: "esm",
    splitting: true,
    target: "node20",
    banner: { js: defineRequire },
    plugins: [withoutChildProcess],
  });
  writeFileSync(join(outdir, "package.json"), '{ "type": "module" }\n');
  writeFileSync(join(outdir, "NOTICES.txt"), notices(metafile));
}

if (process.argv[1] === import.meta.filename) await bundle(join(here, "../dist"));
