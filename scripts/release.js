// Shows what a release would publish. Only `--publish` uploads, to the registry that npm is set to.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { install, pnpm, turbo } from "./workspace.js";

install();
turbo(["build", "--output-logs=errors-only"]);

if (process.argv.includes("--publish")) {
  pnpm(["exec", "changeset", "publish"]);
} else {
  pnpm(["exec", "changeset", "status", "--verbose"]);
  const folder = mkdtempSync(join(tmpdir(), "plugbus-release-"));
  const filters = ["--filter", "./packages/*", "--filter", "./apps/cli"];
  pnpm([...filters, "pack", "--pack-destination", folder], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  console.log(`Dry run, nothing uploaded. Packed:\n${readdirSync(folder).join("\n")}`);
  rmSync(folder, { recursive: true });
}
