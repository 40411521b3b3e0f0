// `npm start -- ARGS`: installs, builds and runs plugbus. With no arguments it boots an example.
import { join } from "node:path";
import { buildCli, root, run } from "./workspace.js";

const args = process.argv.slice(2);
buildCli();
run(
  process.execPath,
  [join(root, "apps/cli/dist/main.js"), ...(args.length > 0 ? args : ["boot"])],
  {
    cwd: process.env.INIT_CWD ?? process.cwd(),
  },
);
