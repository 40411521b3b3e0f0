import { IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";
import type { IsaPnpWire } from "./wire.js";

/** A port at which the range check read something else than the device's answer. */
export interface RangeCheckFailure {
  readonly port: number;
  readonly expected: number;
  readonly actual: number;
}

/**
 * Has the selected device answer 0x55 and then 0xaa at its ports, to find out whether something
 * else answers there too. The device must be inactive, with its base written.
 */
export function checkPortRange(
  wire: IsaPnpWire,
  start: number,
  size: number,
): RangeCheckFailure | undefined {
  const sweep = (mode: number, expected: number): RangeCheckFailure | undefined => {
    wire.write(IsaPnpRegister.ioRangeCheck, mode);
    for (let port = start; port < start + size; port++) {
      const actual = wire.host.ports.read8(port);
      if (actual !== expected) return { port, expected, actual };
    }
    return undefined;
  };
  const failure =
    sweep(IsaPnpValue.rangeCheckEnable | IsaPnpValue.rangeCheckReads55, 0x55) ??
    sweep(IsaPnpValue.rangeCheckEnable, 0xaa);
  wire.write(IsaPnpRegister.ioRangeCheck, 0);
  return failure;
}
