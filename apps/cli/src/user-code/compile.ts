import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { transpile, type Compiler, type Transpiled } from "@plugbus/lab";
import { decodeText } from "@plugbus/text-input";
import { shownName } from "./paths.js";

export function isTypeScript(path: string): boolean {
  return /\.[cm]?ts$/.test(path);
}

/** The first call loads the compiler, which takes longer than a boot. */
export function compileFile(path: string): Transpiled {
  const bundled = fileURLToPath(new URL("typescript.cjs", import.meta.url));
  const compiler: unknown = createRequire(import.meta.url)(
    existsSync(bundled) ? bundled : "typescript",
  );
  return transpile(compiler as Compiler, decodeText(readFileSync(path)), shownName(path));
}
