// Node takes far longer to find and link hundreds of modules than plugbus takes to boot. So the
// command is bundled into a few chunks, and each subcommand loads only the chunks that it needs.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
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

const compiler = createRequire(import.meta.url).resolve("typescript");

/** The licences of the libraries in the bundle ask for their notices to travel with it. */
function notices(inputs) {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const files = [
    ...[...new Set(folders)].map((folder) => join(here, "..", folder, "LICENSE")),
    ...["LICENSE.txt", "ThirdPartyNoticeText.txt"].map((name) => join(compiler, "../..", name)),
  ];
  const libraryOf = (file) => dirname(file).split("node_modules/").at(-1);
  return files.map((file) => `${libraryOf(file)}\n\n${readFileSync(file)}`).join("\n\n");
}

export async function bundle(outdir, conditions = []) {
  rmSync(outdir, { recursive: true, force: true });
  const options = {
    absWorkingDir: join(here, ".."),
    outdir,
    conditions,
    bundle: true,
    metafile: true,
    platform: "node",
    format: "esm",
    target: "node20",
    banner: { js: defineRequire },
    plugins: [withoutChildProcess],
  };
  const entryPoints = { main: "src/main.ts", register: "src/user-code/register.ts" };
  const results = await Promise.all([
    build({ ...options, entryPoints, splitting: true }),
    // The module hooks may run in a thread of their own, which should load nothing else.
    build({ ...options, entryPoints: ["src/user-code/hooks.ts"] }),
  ]);
  // The compiler is one file already, and is loaded only for a user's TypeScript.
  copyFileSync(compiler, join(outdir, "typescript.cjs"));
  writeFileSync(join(outdir, "package.json"), '{ "type": "module" }\n');
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  writeFileSync(join(outdir, "NOTICES.txt"), notices(inputs));
}

if (process.argv[1] === import.meta.filename) await bundle(join(here, "../dist"));
