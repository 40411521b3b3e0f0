#!/usr/bin/env node
// Runs program.js from saved bytecode if there is some for this very Node, and from source if not.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "program.js");
const bytecodeFile = `${filename}.${process.version}-${process.platform}-${process.arch}.bytecode`;

const script = new Script(
  `(function (require, __dirname, launcherImport) {${readFileSync(filename, "utf8")}\n})`,
  { filename, cachedData: existsSync(bytecodeFile) ? readFileSync(bytecodeFile) : undefined },
);

function run() {
  script.runInThisContext()(require, __dirname, (url) => import(url));
}

if (require.main === module) run();
else module.exports = { run, script, bytecodeFile };
