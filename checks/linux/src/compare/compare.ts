import assert from "node:assert/strict";
import type { MachineDescription } from "@plugbus/machine-description";
import { readCard } from "@plugbus/pnp-format";
import type { Guest } from "../guest/linux.js";
import { differences } from "./observation.js";
import { busyResources, observeLinux } from "./observe-linux.js";
import { observePlugbus } from "./observe-plugbus.js";
import { tryPlanOnLinux } from "./solver-plan.js";

/** Throws if plugbus and the guest, which has the same cards, differ. Returns a short account. */
export async function compareWithLinux(
  guest: Guest,
  machine: MachineDescription,
  { withPlan }: { readonly withPlan: boolean },
): Promise<string> {
  const busy = await busyResources(guest);
  const linux = await observeLinux(guest);
  const plugbus = await observePlugbus(machine, busy);

  // Two kernels that both saw nothing would agree too.
  const states = [...linux].filter(([path]) => path.endsWith("/resources")).map(([, text]) => text);
  const fitted = machine.isapnp.flatMap(({ rom }) => readCard(rom).devices);
  assert.equal(states.length, fitted.length, "Linux did not find every logical device");

  const found = differences(linux, plugbus);
  assert.ok(found.length === 0, found.join("\n"));
  const active = states.filter((text) => text.startsWith("state = active"));
  const account = `${active.length} of ${states.length} devices active`;
  if (!withPlan) return account;
  return `${account}, and ${await tryPlanOnLinux(guest, machine, busy)} with the solver's plan`;
}
