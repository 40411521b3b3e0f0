// `node scripts/task.js TASK... [turbo flags]`: installs, then runs cached tasks in every package.
import { corpusFolder } from "./corpus-digest.js";
import { install, root, turbo } from "./workspace.js";

const args = process.argv.slice(2);
install();
if (args.includes("test") && !corpusFolder(root) && !process.env.CI) {
  console.error(
    "No corpus at ../shared/corpus or PLUGBUS_CORPUS: the tests that need it are skipped.",
  );
}
turbo(args);
