// `node scripts/task.js TASK... [turbo flags]`: installs, then runs cached tasks in every package.
import { corpusDigest, corpusFolder } from "./corpus-digest.js";
import { install, root, turbo } from "./workspace.js";

const args = process.argv.slice(2);
const corpus = corpusFolder(root);
install();
if (args.includes("test") && !corpus && !process.env.CI) {
  console.error(
    "No corpus at ../shared/corpus or PLUGBUS_CORPUS: the tests that need it are skipped.",
  );
}
turbo(args, { env: { PLUGBUS_CORPUS_DIGEST: corpusDigest(corpus) } });
