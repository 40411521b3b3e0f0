import { KernelError } from "@plugbus/driver-core";

export const VOICES = 9;

// A Sound Blaster Instrument file has a signature, a name of 32 bytes, and then register values.
const SIGNATURE = "SBI\x1a";
const VALUES_OFFSET = 36;
/** The file has a modulator's and then a carrier's value for each of these banks of registers. */
const OPERATOR_BANKS = [0x20, 0x40, 0x60, 0x80, 0xe0];
const FEEDBACK_BANK = 0xc0;
const SHORTEST_FILE = VALUES_OFFSET + 2 * OPERATOR_BANKS.length + 1;
const CARRIER_DISTANCE = 3;
const TEST_REGISTER = 0x01;
const ENABLE_WAVEFORMS = 0x20;

/** The values, by register, that give every voice the sound of an .sbi file. */
export function instrumentRegisters(bytes: Uint8Array, file: string): Map<number, number> {
  if (bytes.length < SHORTEST_FILE || String.fromCharCode(...bytes.subarray(0, 4)) !== SIGNATURE) {
    const message = `${file} is no instrument file, which starts with "SBI" and has ${SHORTEST_FILE} bytes or more`;
    throw new KernelError("EINVAL", message, { firmware: file });
  }
  const value = (index: number): number => bytes[VALUES_OFFSET + index] ?? 0;
  const registers = new Map([[TEST_REGISTER, ENABLE_WAVEFORMS]]);
  for (let voice = 0; voice < VOICES; voice++) {
    // Operators are numbered in rows of eight: three modulators, their carriers, and a gap.
    const modulator = 8 * Math.floor(voice / 3) + (voice % 3);
    OPERATOR_BANKS.forEach((bank, row) => {
      registers.set(bank + modulator, value(2 * row));
      registers.set(bank + modulator + CARRIER_DISTANCE, value(2 * row + 1));
    });
    registers.set(FEEDBACK_BANK + voice, value(2 * OPERATOR_BANKS.length));
  }
  return registers;
}
