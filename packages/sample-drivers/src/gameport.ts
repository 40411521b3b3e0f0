import type { Module } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import { hex } from "@plugbus/pnp-format";
import { missingChip, pollUntil } from "./support/chip.js";
import { freeNodeName } from "./support/files.js";
import { pnpOrJumperedDriver } from "./support/pnp-or-jumpered.js";

// There is one register. A write fires four one-shots, each as long as its axis is far.
const PORT = 0;
/** Each is set while its one-shot runs. */
const AXES = [0x01, 0x02, 0x04, 0x08];
const ALL_AXES = 0x0f;
/** Each is clear while its button is down. */
const BUTTONS = [0x10, 0x20, 0x40, 0x80];
const ALL_BUTTONS = 0xf0;

/** A one-shot that runs for longer has no joystick behind it. */
const LONGEST_PULSE_MICROSECONDS = 2000;

/** Game ports. Each read of /dev/js<n> measures the joystick, and gives one line. */
export const gameport: Module = pnpOrJumperedDriver({
  name: "gameport",
  description: "Game ports",
  ids: ["PNPB02F", "CTL7001", "CTL7002", "CTL7005", "CSC0001"],
  extent: 1,
  irq: "unused",
  standard: { bases: [0x201], answers: looksIdle },

  probe(device, ports) {
    if (!isGamePort(ports, device.clock)) throw missingChip(device, "game port", ports.start);
    const name = freeNodeName(device, "js");
    registerMisc(device, { name, open: () => ({ read: () => measure(ports, device.clock) }) });
    device.log.info(`${name}: game port at ${hex(ports.start)}`);
    // The chip has nothing to set up or to switch off.
    return { start: () => undefined, stop: () => undefined };
  },
});

/** Some one-shot has ended and some button is up, unlike on a bus that is empty or held low. */
function looksIdle(ports: PortIo): boolean {
  const value = ports.read8(PORT);
  return (value & ALL_AXES) !== ALL_AXES && (value & ALL_BUTTONS) !== 0;
}

function isGamePort(ports: PortIo, clock: Clock): boolean {
  if (!pollUntil(clock, LONGEST_PULSE_MICROSECONDS, () => looksIdle(ports))) return false;
  ports.write8(PORT, 0);
  const hasFired = (ports.read8(PORT) & ALL_AXES) === ALL_AXES;
  // A one-shot cannot be fired again until it has ended.
  clock.delay(LONGEST_PULSE_MICROSECONDS);
  return hasFired;
}

/** Gives each axis in microseconds, or `-` if it is not connected, and 1 for a button that is down. */
function measure(ports: PortIo, clock: Clock): string {
  const pulses = new Map<number, number>();
  const firedAt = clock.now();
  ports.write8(PORT, 0);
  pollUntil(clock, LONGEST_PULSE_MICROSECONDS, () => {
    const value = ports.read8(PORT);
    for (const axis of AXES) {
      if (!(value & axis) && !pulses.has(axis)) pulses.set(axis, clock.now() - firedAt);
    }
    return pulses.size === AXES.length;
  });

  const value = ports.read8(PORT);
  const axes = AXES.map((axis) => pulses.get(axis) ?? "-");
  const buttons = BUTTONS.map((button) => (value & button ? 0 : 1));
  return `axes ${axes.join(" ")} buttons ${buttons.join(" ")}\n`;
}
