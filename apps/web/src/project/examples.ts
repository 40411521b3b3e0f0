import tower from "../../../cli/examples/486.yaml?raw";
import eisaServer from "../../../cli/examples/eisa-server.yaml?raw";
import pc104 from "../../../cli/examples/pc104.yaml?raw";
import starter from "../../../cli/examples/starter.yaml?raw";
import type { Project } from "./project.js";

export interface Example {
  readonly title: string;
  readonly note: string;
  readonly text: string;
}

export const firstExample: Example = {
  title: "486 tower",
  note: "Sound, a modem and two network cards, on a board with a PnP BIOS.",
  text: tower,
};

export const emptyMachine: Example = {
  title: "New machine",
  note: "Choose a board, and add your cards.",
  text: "version: 1\nname: New machine\n",
};

export const examples: readonly Example[] = [
  emptyMachine,
  firstExample,
  { title: "EISA server", note: "Four EISA cards and a watchdog.", text: eisaServer },
  { title: "PC/104 controller", note: "A stack of jumpered boards.", text: pc104 },
  { title: "Starter", note: "A small machine whose YAML explains itself.", text: starter },
];

export function isExample({ text, files }: Project): boolean {
  return files.size === 0 && examples.some((example) => example.text === text);
}
