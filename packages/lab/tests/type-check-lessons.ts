// Part of `npm run typecheck`: the lessons' listings are texts, which tsc alone would never see.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lessons } from "../src/index.js";

const folder = join(import.meta.dirname, "../.cache/listings");
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
for (const { name, starter, solution } of lessons) {
  writeFileSync(join(folder, `${name}-starter.ts`), starter);
  writeFileSync(join(folder, `${name}-solution.ts`), solution);
}
const config = {
  extends: "../../tsconfig.json",
  compilerOptions: { declaration: false, isolatedDeclarations: false },
  include: ["*.ts"],
};
writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
execFileSync("tsc", ["-p", folder], { stdio: "inherit" });
