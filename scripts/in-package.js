// `node scripts/in-package.js FOLDER SCRIPT [ARGS]`: installs and builds, then runs one package's script.
import { join } from "node:path";
import { buildCli, pnpm, root } from "./workspace.js";

const [folder, script, ...args] = process.argv.slice(2);
buildCli(`{./${folder}}^...`);
pnpm(["--silent", "run", script, ...args], { cwd: join(root, folder) });
