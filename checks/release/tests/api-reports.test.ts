// Everything exported is promised for good, so a change must show in review: `npm run api:update`.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { afterAll, expect, test } from "vitest";
import { libraries } from "./workspace.js";

const scratch = mkdtempSync(join(tmpdir(), "plugbus-api-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function reportOf(folder, types) {
  const entry = join(folder, types);
  const compilerOptions = {
    module: "nodenext",
    lib: ["es2023", "esnext.disposable", "webworker"],
    types: [],
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(folder, "package.json"),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: "report",
        reportFolder: scratch,
        reportTempFolder: scratch,
        includeForgottenExports: true,
      },
    },
  });
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = true),
  });
  const report = readFileSync(join(scratch, "report.api.md"), "utf8");
  // The declarations alone: a reworded comment is no change to the API.
  return report
    .slice(report.indexOf("```ts"))
    .replace(/^ *\/\/.*\n/gm, "")
    .replace(/\n{3,}/g, "\n\n");
}

test.each(libraries)("the API of $name is as reported", async ({ folder, manifest }) => {
  const sections = Object.entries(manifest.exports).map(
    ([entry, { types }]) => `## ${manifest.name}${entry.slice(1)}\n\n${reportOf(folder, types)}`,
  );
  await expect(`# API report\n\n${sections.join("\n")}`).toMatchFileSnapshot(
    join(folder, "api-report.md"),
  );
});
