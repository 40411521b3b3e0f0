// `node scripts/in-package.js FOLDER SCRIPT [ARGS]`: installs and builds, then runs one package's script.
import { join } from "node:path";
import { buildCli, pnpm, root, turbo, asideFromJob } from "./workspace.js";

const [folder, script, ...args] = process.argv.slice(2);
buildCli();
turbo(["build", `--filter={./${folder}}^...`, "--output-logs=errors-only"], asideFromJob);
pnpm(["--silent", "run", script, ...args], { cwd: join(root, folder) });
