// The intended differences that a comparison meets; docs/differences.md lists each of them. They
// are undone on plugbus's side only, so that what is left must match Linux exactly.
import { IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";

const MEMORY_24 = { baseLength: 2, blockLength: 5 } as const;
const MEMORY_32 = { baseLength: 4, blockLength: 9 } as const;

/** Linux prints the DMA speeds B and F as type A. */
export function textAsInLinux(text: string): string {
  return text.replace(/^( *dma .*) type-[BF]$/gm, "$1 type-A");
}

/**
 * Linux leaves an interrupt's trigger type as it is. Of a memory range it writes only bits 23-8 of
 * the base, and to the 24-bit registers even for 32-bit memory.
 */
export function registersAsInLinux(registers: Uint8Array): Uint8Array {
  const left = registers.slice();
  for (const line of IsaPnpRegister.irq) left[line + 1] = IsaPnpValue.irqHigh;
  for (const [index, narrow] of IsaPnpRegister.memory24.entries()) {
    const wide = IsaPnpRegister.memory32[index] ?? 0;
    const middleOfWideBase = registers.subarray(wide + 1, wide + 1 + MEMORY_24.baseLength);
    if (middleOfWideBase.some((byte) => byte !== 0)) left.set(middleOfWideBase, narrow);
    left.fill(0, narrow + MEMORY_24.baseLength, narrow + MEMORY_24.blockLength);
    left.fill(0, wide, wide + MEMORY_32.blockLength);
    // This bit is wired into the card, and so is there under either kernel.
    for (const control of [narrow + MEMORY_24.baseLength, wide + MEMORY_32.baseLength]) {
      left[control] = (registers[control] ?? 0) & IsaPnpValue.memoryUpperLimit;
    }
  }
  return left;
}
