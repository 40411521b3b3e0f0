import type { WireHost } from "@plugbus/isapnp-protocol";
import { IsaPnpPort, IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";

const FIRST_SETTING = 0x20;

/**
 * A host on which a file can run without changing any setting. Waking, numbering and reading reach
 * the cards. Writes to their settings are held back, and are read back from here.
 */
export function rehearsalHost({ ports, clock }: WireHost): WireHost {
  const heldBack = new Map<string, number>();
  let [register, card, device] = [0, 0, 0];
  let wasReset = false;
  /** A device that is running may have been told to stop or move, and has not. */
  let isOutOfStep = false;
  const keyOf = (at: number): string => `${card}.${device}.${at}`;

  function write8(port: number, value: number): void {
    if (port === IsaPnpPort.address) register = value;
    else if (register >= FIRST_SETTING) {
      isOutOfStep ||= register === IsaPnpRegister.activate && value === 0;
      heldBack.set(keyOf(register), value);
      return;
    } else if (register === IsaPnpRegister.wake) card = value;
    else if (register === IsaPnpRegister.logicalDevice) device = value;
    else if (register === IsaPnpRegister.configControl && value & IsaPnpValue.resetDevices) {
      heldBack.clear();
      wasReset = isOutOfStep = true;
      ports.write8(port, value & ~IsaPnpValue.resetDevices);
      return;
    }
    ports.write8(port, value);
  }

  function read8(port: number): number {
    const rangeCheck = heldBack.get(keyOf(IsaPnpRegister.ioRangeCheck)) ?? 0;
    if (register === IsaPnpRegister.ioRangeCheck && rangeCheck & IsaPnpValue.rangeCheckEnable) {
      const answer = rangeCheck & IsaPnpValue.rangeCheckReads55 ? 0x55 : 0xaa;
      return isOutOfStep ? answer : answer & ports.read8(port);
    }
    const afterReset = wasReset && register === IsaPnpRegister.activate ? 0 : undefined;
    return heldBack.get(keyOf(register)) ?? afterReset ?? ports.read8(port);
  }

  return { ports: { read8, write8 }, clock };
}
