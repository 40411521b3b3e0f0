import {
  applyQuirks,
  matchSettings,
  type DeviceConfiguration,
  type DeviceControl,
  type PnpDeviceSpec,
  type Setting,
} from "@plugbus/pnp-core";
import {
  IsaPnpRegister,
  type DeviceOptions,
  type LogicalDevice,
  type Resource,
} from "@plugbus/pnp-format";
import { KernelError } from "@plugbus/driver-core";
import { checkPortRange } from "../wire/range-check.js";
import { FLOATING, type IsaPnpWire } from "../wire/wire.js";
import { readSettings, slotsOf, writeSettings } from "./resource-registers.js";

/** The bit of a logical device tag that announces the range check register. */
const HAS_RANGE_CHECK = 0x02;
const ACTIVATION_MICROSECONDS = 250;

export interface DeviceAddress {
  readonly wire: IsaPnpWire;
  readonly csn: number;
  readonly logical: number;
}

/** Runs `action` with one logical device selected. */
export function withDevice<Result>(address: DeviceAddress, action: () => Result): Result {
  const { wire, csn, logical } = address;
  return wire.withKey(() => {
    wire.wake(csn);
    wire.selectDevice(logical);
    return action();
  });
}

export function isActive(wire: IsaPnpWire): boolean {
  return (wire.read(IsaPnpRegister.activate) & 1) === 1;
}

/** Whether a card answers to its number. One that has lost power, or has gone, does not. */
function answers(address: DeviceAddress): boolean {
  return withDevice(address, () => isAwake(address));
}

function isAwake({ wire, csn }: DeviceAddress): boolean {
  return wire.read(IsaPnpRegister.cardSelectNumber) === csn;
}

/** Describes a logical device to the PnP layer. `renumber` gives cards their numbers back. */
export function describeDevice(
  address: DeviceAddress,
  device: LogicalDevice,
  renumber: () => void,
  irqLine: (irq: number) => number,
): PnpDeviceSpec {
  const { wire } = address;
  const { options } = applyQuirks(device.ids, device.options);
  const slots = slotsOf(options);
  const header = device.tags[0]?.tag;
  const hasRangeCheck = header?.type === "logical-device" && header.flags & HAS_RANGE_CHECK;

  const session = <Result>(action: () => Result): Result =>
    withDevice(address, () => {
      if (isAwake(address)) return action();
      throw new KernelError("EIO", `card ${address.csn} does not answer`);
    });
  const setActive = (active: boolean): void => {
    wire.write(IsaPnpRegister.activate, active ? 1 : 0);
    wire.host.clock.delay(ACTIVATION_MICROSECONDS);
  };
  const get = (): DeviceConfiguration =>
    session(() => {
      const active = isActive(wire);
      return { active, settings: active ? readSettings(wire, slots, irqLine) : [] };
    });

  const control: DeviceControl = {
    get,
    set: (settings, descriptors) =>
      session(() => {
        writeSettings(wire, slots, settings, descriptors);
        setActive(true);
      }),
    // A card that does not answer is as good as switched off.
    disable: () => withDevice(address, () => setActive(false)),
    findConflict: hasRangeCheck
      ? (settings, descriptors) =>
          session(() => {
            writeSettings(wire, slots, settings, descriptors);
            return firstPortsInUse(wire, settings);
          })
      : undefined,
    resume() {
      if (!answers(address)) renumber();
    },
  };
  return {
    number: address.logical,
    ids: device.ids,
    description: device.name,
    options: device.options,
    configuration: inTermsOf(options, get()),
    control,
  };
}

function firstPortsInUse(wire: IsaPnpWire, settings: readonly Setting[]): Resource | undefined {
  for (const { kind, start, size } of settings) {
    const failure = kind === "io" && size > 0 ? checkPortRange(wire, start, size) : undefined;
    // Where nothing answers at all, the card has not kept its promise, which proves no conflict.
    if (failure && failure.actual !== FLOATING) return { kind: "io", start, size };
  }
  return undefined;
}

/** Register values as if they had been chosen from the options: with lengths, and no spare slots. */
function inTermsOf(
  options: DeviceOptions,
  { active, settings }: DeviceConfiguration,
): DeviceConfiguration {
  if (!active) return { active, settings };
  const matched = matchSettings(options, settings);
  const isNeeded = ({ setting: { kind } }: (typeof matched)[number], position: number): boolean =>
    matched
      .slice(position)
      .some(({ setting, descriptor }) => setting.kind === kind && (descriptor ?? setting.size > 0));
  return { active, settings: matched.filter(isNeeded).map(({ setting }) => setting) };
}
