import { readDescription } from "@plugbus/machine-description";
import { bootMachine, createShell, descriptionChecks } from "../src/index.js";

export const modem = `{ id: TST0001, name: Modem, devices: [{ id: PNPC100, resources: [io: 0x3e8-0x3ef, irq: [5, 7, 10]] }] }`;

export function describePc(body, modules = []) {
  return readDescription(`version: 1\n${body}`, {
    file: "pc.yaml",
    checks: descriptionChecks(modules),
  });
}

export function boot(body, options = {}) {
  return bootMachine(describePc(body, options.modules), options);
}

/** A shell, and a function that runs lines in it and gives back what they printed. */
export async function shellOn(body = `isapnp: [{ name: modem, card: ${modem} }]`) {
  const machine = await boot(body);
  let printed;
  const shell = createShell(machine, {
    write: (text) => (printed.out += text),
    error: (line) => printed.errors.push(line),
  });
  async function run(...lines) {
    printed = { out: "", errors: [] };
    for (const line of lines) await shell.run(line);
    return printed;
  }
  return { machine, shell, run };
}
