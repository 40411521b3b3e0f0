import { bootTestMachine } from "../src/testing/index.js";

// The way to expect a failed read must compile, whether or not the read has to wait.
const machine = await bootTestMachine("version: 1");
const file = await machine.kernel.fs.open("/dev/buttons");
export const outcome: Promise<unknown> = file.read().catch((error: unknown) => error);
