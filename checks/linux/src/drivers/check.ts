import assert from "node:assert/strict";
import type { Guest } from "../guest/linux.js";

/** One of Linux's own drivers, tried on our chips. */
export interface DriverCheck {
  readonly name: string;
  /** The `isapnp` entries of its machine. */
  readonly cards: readonly object[];
  /** Throws if the driver does not work. */
  run(guest: Guest): Promise<void>;
}

/** Several checks in one guest, which saves a boot for each but the first. */
export function together(name: string, checks: readonly DriverCheck[]): DriverCheck {
  return {
    name,
    cards: checks.flatMap(({ cards }) => cards),
    async run(guest) {
      for (const check of checks) await check.run(guest);
    },
  };
}

/** Where Linux put the first device of a card, as the card itself knows it. */
export function placeOf({ pc }: Guest, card: string): { port: number; irq: number } {
  const resources = pc.devices().find((device) => device.card === card)?.resources ?? [];
  const port = resources.find(({ kind }) => kind === "io")?.start;
  const irq = resources.find(({ kind }) => kind === "irq")?.start;
  assert.ok(port !== undefined && irq !== undefined, `Linux did not activate ${card}`);
  return { port, irq };
}

export async function interruptCount({ shell }: Guest, handler: string): Promise<number> {
  const table = await shell.run("cat /proc/interrupts");
  const count = new RegExp(`^ *\\d+: +(\\d+) .* ${handler}$`, "m").exec(table)?.[1];
  assert.ok(count, `${handler} has no interrupt:\n${table}`);
  return Number(count);
}
