import { bootMachine } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import type { Resource } from "@plugbus/pnp-format";
import { registersAsInLinux, textAsInLinux } from "./intended.js";
import {
  CARD_FILES,
  DEVICE_FILES,
  type Observation,
  observeCards,
  PROTOCOL,
} from "./observation.js";

/** Does in plugbus what `observeLinux` does in the guest, with the same resources busy. */
export async function observePlugbus(
  description: MachineDescription,
  busy: readonly Resource[],
): Promise<Observation> {
  await using machine = await bootMachine({
    ...description,
    cmdline: "pnp.allocator=first-fit",
    reserved: busy,
    drivers: [],
  });
  const { fs } = machine.kernel;
  const numberedIn = (folder: string): string[] =>
    fs
      .list(folder)
      .filter((name) => name.includes(":"))
      .sort()
      .map((name) => `${folder}/${name}`);
  const cards = numberedIn(PROTOCOL);
  const devices = cards.flatMap(numberedIn);

  for (const device of devices) {
    try {
      await fs.write(`${device}/resources`, "activate\n");
    } catch (error) {
      if ((error as { code?: unknown }).code !== "EBUSY") throw error;
    }
  }

  const paths = [
    ...cards.flatMap((card) => CARD_FILES.map((name) => `${card}/${name}`)),
    ...devices.flatMap((device) => DEVICE_FILES.map((name) => `${device}/${name}`)),
  ];
  const observation = new Map(paths.map((path) => [path, textAsInLinux(fs.readText(path))]));
  observeCards(machine.pc, observation, registersAsInLinux);
  return observation;
}
