import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

test("the jukebox, as init writes it, plays the file on its floppy byte for byte", () => {
  const cwd = scratchFolder();
  plugbus(["init", "--example", "jukebox"], { cwd });
  const input = "mtype /dev/fd0 chime.wav | play\n";
  expect(plugbus(["shell", "machine.yaml"], { cwd, input })).toMatchObject({
    status: 0,
    stderr: "",
  });
  const played = readFileSync(join(cwd, "jukebox.wav"));
  expect(played).toHaveLength(44 + 2 * 2 * 22_050);
  expect(readFileSync(join(cwd, "jukebox.img")).includes(played)).toBe(true);
});

test.each([
  [["--peer", "jukebox"], "jukebox: --peer needs an Ethernet card in each machine"],
  [["--firmware", "nowhere"], "nowhere: --firmware needs a folder"],
])("shell %j is refused", (args, message) => {
  const { status, stderr } = plugbus(["shell", "starter", ...args], { cwd: scratchFolder() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
