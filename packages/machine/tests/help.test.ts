import { readDescription } from "@plugbus/machine-description";
import { expect, test } from "vitest";
import { bootMachine, createShell } from "../src/index.js";
import { commands } from "../src/shell/commands/index.js";

test("help fits 80 columns, and breaks lines only between words", async () => {
  await using machine = await bootMachine(readDescription("version: 1"));
  let text = "";
  await createShell(machine, { write: (more) => (text += more), error: expect.fail }).run("help");
  expect(text.split("\n").filter((line) => line.length >= 80)).toEqual([]);
  const words = (all) => all.trim().split(/\s+/);
  expect(words(text)).toEqual(
    Object.entries(commands).flatMap(([name, { usage, summary }]) =>
      words(`${name} ${usage} ${summary}`),
    ),
  );
});
