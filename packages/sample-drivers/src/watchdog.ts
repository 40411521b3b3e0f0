import {
  defineModule,
  ioctlNumber,
  KernelError,
  parameter,
  type FileOperations,
  type IoctlArgument,
  type Logger,
  type Module,
} from "@plugbus/driver-core";
import type { PortIo } from "@plugbus/host-io";
import { registerIsaDriver, type IsaDevice } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";
import { hex } from "@plugbus/pnp-format";
import { missingChip, powerCallbacks, runWhileBound, type Chip } from "./support/chip.js";
import { giveInt, takeInt } from "./support/files.js";

const EXTENT = 4;
const IDENTITY = 0;
const CONTROL = 1;
const TIMEOUT = 2;
/** A write starts the count again, and a read gives the seconds that are left. */
const PING = 3;

const CARD_ID = 0x57;
const CONTROL_RUN = 0x01;
/** Set when the time has run out. Writing it clears it. */
const CONTROL_FIRED = 0x80;
const LONGEST_TIMEOUT = 255;

// As in Linux's watchdog interface.
const WATCHDOG_MINOR = 130;
const MAGIC_CLOSE = "V".charCodeAt(0);
const WDIOC_KEEPALIVE = ioctlNumber("read", "W", 5, 4);
const WDIOC_SETTIMEOUT = ioctlNumber("read-write", "W", 6, 4);
const WDIOC_GETTIMEOUT = ioctlNumber("read", "W", 7, 4);
const WDIOC_GETTIMELEFT = ioctlNumber("read", "W", 10, 4);

/**
 * A timer that resets the machine. The first write to /dev/watchdog starts it, and each later one
 * holds it off. It runs on after close, unless the last write held a `V`.
 */
export const watchdog: Module = defineModule({
  name: "watchdog",
  description: "The watchdog timer card",
  aliases: [`char-major-10-${WATCHDOG_MINOR}`],
  parameters: {
    base: parameter.int(0, {
      min: 0,
      max: 0x1_0000 - EXTENT,
      description: "The card's first port",
    }),
  },
  init(module) {
    const { base } = module.parameters;
    if (base === 0) throw new KernelError("ENODEV", "watchdog: base= must say where the card is");
    registerIsaDriver(
      module,
      { ...powerCallbacks, name: "watchdog", probe: (device) => probe(device, base) },
      1,
    );
  },
});

function probe(device: IsaDevice, base: number): Chip {
  const ports = device.requestPorts(base, EXTENT);
  if (ports.read8(IDENTITY) !== CARD_ID) throw missingChip(device, "watchdog card", base);
  const timer = runWhileBound(device, new Timer(ports));
  registerMisc(device, {
    name: "watchdog",
    minor: WATCHDOG_MINOR,
    open: () => openTimer(timer, device.log),
  });
  device.log.info(`watchdog at ${hex(base)}, timeout ${timer.timeout} s`);
  return timer;
}

function openTimer(timer: Timer, log: Logger): FileOperations {
  // With two programs, one could keep the machine alive for the other, which has hung.
  if (timer.isOpen) throw new KernelError("EBUSY", "the watchdog is open already");
  timer.isOpen = true;
  let lastWrite: Uint8Array | undefined;
  return {
    read: () => `${timer.state}, timeout ${timer.timeout} s\n`,
    write(bytes) {
      lastWrite = bytes;
      timer.ping();
    },
    ioctl: (command, argument) => control(timer, command, argument),
    release() {
      timer.isOpen = false;
      if (lastWrite?.includes(MAGIC_CLOSE)) timer.disarm();
      else if (lastWrite) log.warn("closed without a V, so the watchdog runs on");
    },
  };
}

function control(timer: Timer, command: number, argument: IoctlArgument): number {
  switch (command) {
    case WDIOC_KEEPALIVE:
      timer.ping();
      return 0;
    case WDIOC_SETTIMEOUT:
      timer.timeout = takeInt(argument);
      return giveInt(argument, timer.timeout);
    case WDIOC_GETTIMEOUT:
      return giveInt(argument, timer.timeout);
    case WDIOC_GETTIMELEFT:
      return giveInt(argument, timer.secondsLeft);
    default:
      throw new KernelError("ENOTTY");
  }
}

class Timer implements Chip {
  isOpen = false;
  /** It stays set through suspend, when the chip is stopped. */
  #isArmed = false;
  readonly #ports: PortIo;
  #timeout: number;

  constructor(ports: PortIo) {
    this.#ports = ports;
    this.#timeout = ports.read8(TIMEOUT);
  }

  start(): void {
    this.#ports.write8(TIMEOUT, this.#timeout);
    this.#ports.write8(CONTROL, this.#isArmed ? CONTROL_RUN : 0);
  }

  stop(): void {
    this.#ports.write8(CONTROL, 0);
  }

  get timeout(): number {
    return this.#timeout;
  }

  set timeout(seconds: number) {
    if (!Number.isInteger(seconds) || seconds < 1 || seconds > LONGEST_TIMEOUT) {
      throw new KernelError("EINVAL", `the timeout is 1 to ${LONGEST_TIMEOUT} s, not ${seconds}`);
    }
    this.#timeout = seconds;
    this.#ports.write8(TIMEOUT, seconds);
  }

  get secondsLeft(): number {
    return this.#ports.read8(PING);
  }

  get state(): string {
    const control = this.#ports.read8(CONTROL);
    if (control & CONTROL_FIRED) return "expired";
    return control & CONTROL_RUN ? `running, ${this.secondsLeft} s left` : "stopped";
  }

  ping(): void {
    this.#isArmed = true;
    this.#ports.write8(CONTROL, CONTROL_RUN | CONTROL_FIRED);
    this.#ports.write8(PING, 0);
  }

  disarm(): void {
    this.#isArmed = false;
    this.stop();
  }
}
