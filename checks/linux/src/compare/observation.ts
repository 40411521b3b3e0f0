import { hexBytes } from "@plugbus/pnp-format";
import type { VirtualPc } from "@plugbus/virtual-pc";

/** What one kernel made of a machine: texts by path, and by what was looked at. */
export type Observation = Map<string, string>;

export const PROTOCOL = "/sys/devices/pnp0";
export const CARD_FILES: readonly string[] = ["card_id", "name"];
export const DEVICE_FILES: readonly string[] = ["id", "options", "resources"];

const FIRST_REGISTER = 0x30;
const ROW_LENGTH = 16;

/** Each card's number and state, and the registers of each of its logical devices. */
export function observeCards(
  pc: VirtualPc,
  observation: Observation,
  adjust = (registers: Uint8Array): Uint8Array => registers,
): void {
  for (const { label } of pc.cards()) {
    const { csn, state, readPort, devices } = pc.isaPnpCard(label);
    observation.set(`card ${label}`, `number ${csn}, ${state}, read port ${readPort ?? "unset"}\n`);
    for (const [logical, device] of devices.entries()) {
      const registers = adjust(device.registers);
      let rows = "";
      for (let at = FIRST_REGISTER; at < registers.length; at += ROW_LENGTH) {
        rows += `${hexBytes([at])}: ${hexBytes(registers.subarray(at, at + ROW_LENGTH))}\n`;
      }
      observation.set(`registers of ${label}.${logical}`, rows);
    }
  }
}

/** A report for each entry that differs, holding the lines that do. */
export function differences(linux: Observation, plugbus: Observation): string[] {
  const keys = new Set([...linux.keys(), ...plugbus.keys()]);
  return [...keys].flatMap((key) => {
    if (linux.get(key) === plugbus.get(key)) return [];
    const theirs = (linux.get(key) ?? "(absent)").split("\n");
    const ours = (plugbus.get(key) ?? "(absent)").split("\n");
    const report = [key];
    for (let at = 0; at < Math.max(theirs.length, ours.length); at++) {
      if (theirs[at] === ours[at]) continue;
      report.push(`  Linux    ${theirs[at] ?? ""}`, `  plugbus  ${ours[at] ?? ""}`);
    }
    return report.join("\n");
  });
}
