// npm runs this when it installs plugbus from a git URL, where nothing is built yet.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { buildCli, root } from "./workspace.js";

const underPnpm = process.env.npm_config_user_agent?.startsWith("pnpm");
if (!underPnpm && !existsSync(join(root, "apps/cli/dist/main.js"))) buildCli();
