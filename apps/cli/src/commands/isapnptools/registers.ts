import { basename } from "node:path";
import type { MachineDescription } from "@plugbus/machine-description";
import { hexDigits, IsaPnpRegister } from "@plugbus/pnp-format";
import { printable } from "@plugbus/text-input";
import type { VirtualPc } from "@plugbus/virtual-pc";

/** For these, 0 is a setting worth seeing: activation, both interrupts and both DMA channels. */
const ALWAYS_SHOWN = [IsaPnpRegister.activate, 0x70, 0x71, 0x72, 0x73, 0x74, 0x75];

/** Each ISA PnP card's state and registers, as seen from outside the PC. */
export function formatRegisters(description: MachineDescription, pc: VirtualPc): string {
  const lines = description.isapnp.flatMap(({ source }, index) => {
    const { csn, state, devices } = pc.isaPnpCard(index);
    return [
      `card ${index + 1} ${printable(basename(source))} csn=${csn} state=${state}`,
      ...devices.map(({ registers }, logical) => `  ld ${logical}: ${formatValues(registers)}`),
    ];
  });
  return lines.map((line) => `${line}\n`).join("");
}

function formatValues(registers: Uint8Array): string {
  return [...registers.entries()]
    .filter(([register, value]) => value !== 0 || ALWAYS_SHOWN.includes(register))
    .map(([register, value]) => `${hexDigits(register, 2)}=${hexDigits(value, 2)}`)
    .join(" ");
}
