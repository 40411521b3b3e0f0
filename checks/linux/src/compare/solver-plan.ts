import assert from "node:assert/strict";
import { planMachine, type PlannedDevice } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { descriptorsOfSet, hex, readCard, type Resource } from "@plugbus/pnp-format";
import { needsNothing } from "@plugbus/resource-solver";
import type { Guest } from "../guest/linux.js";
import { PROTOCOL } from "./observation.js";
import { readFiles } from "./observe-linux.js";

/** How many of each kind a logical device has registers for. */
const REGISTERS = { io: 8, mem: 4, irq: 2, dma: 2 } as const;
/** `set` has no word for "disabled", so it is given the value that switches a register off. */
const OFF = { io: "io 0x0-0x0", mem: "mem 0x0-0x0", irq: "irq 0", dma: "dma 4" };
const KINDS = ["io", "mem", "irq", "dma"] as const;

function pathOf({ name }: PlannedDevice): string {
  return `${PROTOCOL}/${name.replace(/\..*/, "")}/${name}/resources`;
}

/** As Linux both prints and reads it. */
function itemOf({ kind, start, size }: Resource): string {
  if (kind === "irq" || kind === "dma") return `${kind} ${start}`;
  return `${kind} ${hex(start)}-${hex(start + size - 1)}`;
}

/** Every register gets a value, since Linux would fill in any that were left open. */
function setCommand(machine: MachineDescription, device: PlannedDevice): string {
  const rom = machine.isapnp[device.entry ?? -1]?.rom ?? new Uint8Array();
  const options = readCard(rom).devices[device.logical ?? -1]?.options;
  const descriptors = options ? descriptorsOfSet(options, device.set) : [];
  const items = KINDS.flatMap((kind) => {
    const values = device.resources.filter((resource) => resource.kind === kind);
    const wanted = descriptors.filter((descriptor) => descriptor.kind === kind);
    return Array.from({ length: REGISTERS[kind] }, (_, index) => {
      const descriptor = wanted[index];
      const value = descriptor && needsNothing(descriptor) ? undefined : values.shift();
      return value ? itemOf(value) : OFF[kind];
    });
  });
  return `set ${items.join(" ")}`;
}

/** Has the guest write each of the commands to a device's `resources`. */
function tell(device: PlannedDevice, ...commands: string[]): string {
  return commands
    .map((command) => `echo ${command} >${pathOf(device)} || echo ${device.name}: ${command}`)
    .join("\n");
}

/**
 * Gives Linux the solver's plan through `set`, and returns how many devices it configures. Throws
 * unless Linux takes the plan as it is and the cards then answer there.
 */
export async function tryPlanOnLinux(
  { shell, pc }: Guest,
  machine: MachineDescription,
  busy: readonly Resource[],
): Promise<number> {
  const { devices } = planMachine({ ...machine, reserved: busy });
  const planned = devices.filter(({ configured }) => configured);
  const apply = (device: PlannedDevice): string =>
    tell(device, "disable", setCommand(machine, device), "activate");
  const runSilently = async (steps: string[], problem: string): Promise<void> => {
    // The guest's terminal holds little, so the steps go one at a time.
    for (const step of steps) assert.equal(await shell.run(step), "", problem);
  };

  const clearAll = `for file in ${PROTOCOL}/*:*/*:*/resources; do echo disable >$file; echo clear >$file; done`;
  await runSilently([clearAll, ...planned.map(apply)], "Linux refused the plan");

  const files = await readFiles(shell, `${PROTOCOL}/*:*/*:*/resources`);
  const placed = new Map(pc.devices().map(({ name, resources }) => [name, resources]));
  for (const device of planned) {
    const lines = files.get(pathOf(device))?.trim().split("\n") ?? [];
    assert.deepEqual(
      lines.filter((line) => !Object.values(OFF).includes(line)).sort(),
      ["state = active", ...device.resources.map(itemOf)].sort(),
      `Linux changed the plan for ${device.name}`,
    );
    const name = `${machine.isapnp[device.entry ?? -1]?.label ?? ""}.${device.logical ?? 0}`;
    assert.deepEqual(
      startsOf(placed.get(name) ?? []),
      startsOf(device.resources),
      `${name} is elsewhere`,
    );
  }

  // `set` checks nothing. Linux's allocator does, so each device in turn must find room by Linux's
  // own rules while all the others hold what the plan gave them.
  const refit = (device: PlannedDevice): string =>
    `${tell(device, "disable", "clear", "activate")}\n${apply(device)}`;
  await runSilently(planned.map(refit), "by Linux's rules, the plan leaves a device no room");
  return planned.length;
}

/** Memory is left out, because Linux writes only some of its registers. */
function startsOf(resources: readonly Resource[]): string[] {
  return resources
    .flatMap(({ kind, start }) => (kind === "mem" ? [] : [`${kind} ${start}`]))
    .sort();
}
