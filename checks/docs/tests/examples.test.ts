// A ts block is a program, and a text block right after it is its output. A block with file=NAME is
// saved. In a console block each command runs, and the lines shown must come in that order. Every
// command must exit with 0; one that is meant to fail ends in `|| echo "exit $?"` and shows that line.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { bundle } from "../../../apps/cli/bundling/bundle.js";
import { pages, readPage, readSession, root } from "./pages.js";

const scratch = join(import.meta.dirname, `../.cache/run-${process.pid}`);
const command = join(root, `apps/cli/.cache/docs-${process.pid}`);
const env = {
  ...process.env,
  NO_COLOR: "1",
  PATH: [command, join(root, "node_modules/.bin"), process.env.PATH].join(delimiter),
};

function save(file, text, mode = 0o644) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${text}\n`, { mode });
}

function run(program, args, cwd) {
  return spawnSync(program, args, { cwd, env, encoding: "utf8", input: "", timeout: 100_000 });
}

function runProgram(file, { output }) {
  const flags = ["--conditions=@plugbus/source", "--import", "tsx"];
  const { status, stdout, stderr } = run(process.execPath, [...flags, file], dirname(file));
  expect(status, `${file}\n${stderr}`).toBe(0);
  if (output !== undefined) expect(stdout.trimEnd()).toBe(output.trimEnd());
}

const isExitStatus = (line) => /^exit \d+$/.test(line);

function runSession(folder, { text }) {
  for (const { command: line, shown } of readSession(text)) {
    const { status, stdout } = run("bash", ["-o", "pipefail", "-c", `exec 2>&1\n${line}`], folder);
    const printed = stdout.split("\n").map((each) => each.trimEnd());
    expect(status, `$ ${line}\n${stdout}`).toBe(0);
    expect(printed.filter(isExitStatus), `$ ${line}\n${stdout}`).toEqual(
      shown.filter(isExitStatus),
    );
    let from = 0;
    for (const wanted of shown) {
      from = printed.indexOf(wanted, from) + 1;
      expect(from, `$ ${line}\nshould print: ${wanted}\nit printed:\n${stdout}`).toBeGreaterThan(0);
    }
  }
}

beforeAll(async () => {
  await bundle(command, ["@plugbus/source"]);
  save(join(command, "plugbus"), `#!/bin/sh\nexec node "${command}/main.js" "$@"`, 0o755);
});

afterAll(() => {
  for (const folder of [scratch, command]) rmSync(folder, { recursive: true, force: true });
});

test.each(pages)("the examples in %s run", (page) => {
  const folder = join(scratch, page.replaceAll(/\W/g, "-"));
  // A page's own test files must not pick up this repository's vitest settings.
  const settings = {
    oxc: { target: "es2023" },
    ssr: { resolve: { conditions: ["@plugbus/source", "node"] } },
  };
  save(join(folder, "vitest.config.js"), `export default ${JSON.stringify(settings)};`);
  const { blocks } = readPage(page);
  for (const [index, block] of blocks.entries()) {
    if (block.file) save(join(folder, block.file), block.text);
    else if (block.language === "console") runSession(folder, block);
    else if (block.language === "ts" && !block.fragment) {
      save(join(folder, `example-${index}.ts`), block.text);
      runProgram(join(folder, `example-${index}.ts`), block);
    }
  }
  if (page.startsWith("packages/")) {
    expect(blocks.some(({ language, fragment }) => language === "ts" && !fragment)).toBe(true);
  }
});

test("the TypeScript examples that ran also type-check", () => {
  const compilerOptions = {
    lib: ["es2023", "esnext.disposable", "dom"],
    types: ["node"],
    isolatedDeclarations: false,
    declaration: false,
    allowJs: true,
  };
  const config = {
    extends: join(root, "tsconfig.base.json"),
    compilerOptions,
    include: ["**/*.ts"],
  };
  save(join(scratch, "tsconfig.json"), JSON.stringify(config));
  expect(run("tsc", [], scratch).stdout).toBe("");
});
