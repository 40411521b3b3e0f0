import type { MachineDescription } from "@plugbus/machine-description";
import type { V86 } from "v86";
import { attachCards } from "../src/index.js";

declare const emulator: V86;
declare const description: MachineDescription;

void attachCards(emulator, description);
// @ts-expect-error The options of an emulator are not an emulator.
void attachCards({ autostart: true }, description);
