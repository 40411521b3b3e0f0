import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { mainScript, plugbus, scratchFolder } from "./run-plugbus.js";

const controls = String.raw`Evil\e]0;x\a\r\b\f\x7f\x9d`;
const card = `{ id: TST0100, name: "${controls}", size: 4096, devices: [{ id: TST0001, name: "${controls}", resources: [irq: 5] }] }`;
const files = {
  "card.yaml": card,
  "plain.yaml": "{ id: TST0100, devices: [id: TST0001] }",
  "pc.yaml": `version: 1
name: "${controls}"
isapnp: [{ rom: card.yaml, name: "${controls}" }]
pnpbios: { nodes: [{ id: PNP0800, name: "${controls}" }] }`,
  "isapnp.conf": "(ISOLATE)(CONFIGURE TST0100/-1 (LD 0 (INT 0 (IRQ 7)) (ACT Y)))",
};

/** Runs a line of sh in which `$PLUGBUS` is the command. */
function sh(line, cwd, env = {}) {
  const { status, stdout, stderr } = spawnSync("sh", ["-c", line], {
    cwd,
    env: { PATH: process.env.PATH, PLUGBUS: mainScript, TERM: "xterm", ...env },
    encoding: "utf8",
    timeout: 60_000,
  });
  return { status, stdout, stderr };
}

test.each([
  "boot pc.yaml",
  "plan pc.yaml",
  "shell pc.yaml -c dmesg",
  "lspnp -v pc.yaml",
  "pnpdump --machine pc.yaml --config",
  "isapnp --machine pc.yaml --check isapnp.conf",
  "rom decode card.yaml",
  "rom check --hex card.yaml",
  "rom check --json card.yaml",
  "rom diff plain.yaml card.yaml",
])("%s shows a card's name, with its control characters escaped", (command) => {
  const { stdout, stderr } = plugbus(command.split(" "), { cwd: scratchFolder(files) });
  expect(stdout).toContain("Evil");
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n\t]/u);
});

// The script of util-linux lends a pseudo-terminal; other systems' takes other flags.
describe.skipIf(sh("script --version | grep util-linux").status !== 0)("in a terminal", () => {
  const inTerminal = (command, env = {}) =>
    sh(`script -qec "$PLUGBUS ${command}" /dev/null`, scratchFolder(files), env);

  test.each([
    ["is on", "", {}, true],
    ["is on when NO_COLOR is empty", "", { NO_COLOR: "" }, true],
    ["is off with NO_COLOR", "", { NO_COLOR: "1" }, false],
    ["is off in a dumb terminal", "", { TERM: "dumb" }, false],
    ["is off in a pipe", "| cat", {}, false],
  ])("colour %s", (_, redirection, env, coloured) => {
    const { stdout } = inTerminal(`rom check plain.yaml ${redirection}`, env);
    expect(stdout).toContain("no damage");
    expect(stdout.includes("\x1b[")).toBe(coloured);
  });

  test("an error is coloured even if the result is redirected", () => {
    expect(inTerminal("rom check absent > out").stdout).toContain("\x1b[31mplugbus: ");
  });

  test.each(["-", "/dev/stdout"])("an image is not written to %s", (output) => {
    expect(inTerminal(`rom build card.yaml -o ${output}`)).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("an image is not text"),
    });
  });
});

describe.skipIf(process.platform === "win32")("with a POSIX shell", () => {
  test.each(["boot 486", "plan 486", "pnpdump --machine 486", "rom decode plain.yaml", "schema"])(
    "%s ends quietly when its pipe is closed",
    (command) => {
      // The reader has closed its end before it lets the writer start.
      const line = `mkfifo go; { read _ < go; "$PLUGBUS" ${command}; echo "status $?" >&2; } | { exec <&-; echo > go; }`;
      expect(sh(line, scratchFolder(files)).stderr).toBe("status 0\n");
    },
  );

  test.each(["rom build card.yaml -o out", "pnpdump --machine 486 -o out", "init --force out"])(
    "%s leaves the old file, and nothing else, if the write fails half way",
    (command) => {
      const cwd = scratchFolder({ "card.yaml": card, out: "old" });
      const { stderr } = sh(`ulimit -f 1; "$PLUGBUS" ${command}`, cwd);
      expect(stderr).toContain("out: cannot write: the file would be larger");
      expect(readFileSync(join(cwd, "out"), "utf8")).toBe("old");
      expect(readdirSync(cwd).sort()).toEqual(["card.yaml", "out"]);
    },
  );

  test("a file that is replaced keeps its mode, and a link to it stays a link", () => {
    const cwd = scratchFolder({ "card.yaml": card, out: "old" });
    chmodSync(join(cwd, "out"), 0o664);
    symlinkSync("out", join(cwd, "link"));
    expect(sh('umask 077; "$PLUGBUS" rom build card.yaml -o link', cwd).status).toBe(0);
    expect(readlinkSync(join(cwd, "link"))).toBe("out");
    const { mode, size } = statSync(join(cwd, "out"));
    expect([mode & 0o777, size]).toEqual([0o664, 4096]);
  });

  test("an input is not overwritten when it comes through standard input", () => {
    const cwd = scratchFolder(files);
    expect(sh('"$PLUGBUS" rom repair - -o card.yaml < card.yaml', cwd).status).toBe(2);
    expect(readFileSync(join(cwd, "card.yaml"), "utf8")).toBe(card);
  });
});
