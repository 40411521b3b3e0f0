// Assembles the bridge with nasm, and writes its bytes as the module that the package ships.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const source = join(import.meta.dirname, "../src/bridge");
const folder = mkdtempSync(join(tmpdir(), "plugbus-bridge-"));
try {
  const binary = join(folder, "bridge.bin");
  execFileSync("nasm", ["-Werror", "-f", "bin", "-o", binary, join(source, "bridge.asm")]);
  const rows = readFileSync(binary, "hex").match(/.{1,96}/g);
  writeFileSync(
    join(source, "program.ts"),
    `/** The machine code of bridge.asm, in hex. \`npm run assemble\` writes this file. */
export const BRIDGE_PROGRAM = \`\n${rows.join("\n")}\n\`;\n`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
