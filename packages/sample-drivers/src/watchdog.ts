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
const INFO_LENGTH = 40;
const WDIOC_GETSUPPORT = ioctlNumber("read", "W", 0, INFO_LENGTH);
const WDIOC_GETSTATUS = ioctlNumber("read", "W", 1, 4);
const WDIOC_GETBOOTSTATUS = ioctlNumber("read", "W", 2, 4);
const WDIOC_SETOPTIONS = ioctlNumber("read", "W", 4, 4);
const WDIOC_KEEPALIVE = ioctlNumber("read", "W", 5, 4);
const WDIOC_SETTIMEOUT = ioctlNumber("read-write", "W", 6, 4);
const WDIOC_GETTIMEOUT = ioctlNumber("read", "W", 7, 4);
const WDIOC_GETTIMELEFT = ioctlNumber("read", "W", 10, 4);
const WDIOF = { cardReset: 0x20, setTimeout: 0x80, magicClose: 0x100, keepAlivePing: 0x8000 };
const WDIOS = { disableCard: 1, enableCard: 2 };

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
  // Only looking at the timer must not hold it off.
  const pingsBefore = timer.pings;
  return {
    read: () => `${timer.state}, timeout ${timer.timeout} s\n`,
    write(bytes) {
      if (bytes.length === 0) return;
      timer.mayStop = bytes.includes(MAGIC_CLOSE);
      timer.ping();
    },
    ioctl: (command, argument) => control(timer, command, argument),
    release() {
      timer.isOpen = false;
      if (timer.mayStop) timer.disarm();
      timer.mayStop = false;
      if (timer.pings === pingsBefore || !timer.isArmed) return;
      timer.ping();
      log.warn("closed without a V, so the watchdog runs on");
    },
  };
}

function control(timer: Timer, command: number, argument: IoctlArgument): number {
  switch (command) {
    case WDIOC_GETSUPPORT:
      return giveInfo(argument);
    case WDIOC_GETSTATUS:
      return giveInt(argument, timer.takeStatus());
    case WDIOC_GETBOOTSTATUS:
      return giveInt(argument, timer.bootStatus);
    case WDIOC_SETOPTIONS:
      if (takeInt(argument) & WDIOS.disableCard) timer.disarm();
      else if (takeInt(argument) & WDIOS.enableCard) timer.ping();
      return 0;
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

/** Fills a `struct watchdog_info`: the options, a firmware version and a name. */
function giveInfo(argument: IoctlArgument): number {
  if (!(argument instanceof Uint8Array) || argument.length < INFO_LENGTH) {
    throw new KernelError("EFAULT", `the argument must be a buffer of ${INFO_LENGTH} bytes`);
  }
  const options = Object.values(WDIOF).reduce((all, flag) => all | flag);
  argument.fill(0, 0, INFO_LENGTH);
  giveInt(argument, options);
  argument.set(new TextEncoder().encode("plugbus watchdog"), 8);
  return 0;
}

class Timer implements Chip {
  isOpen = false;
  /** The last write held a `V`. */
  mayStop = false;
  pings = 0;
  readonly bootStatus: number;
  /** It stays set through suspend, when the chip is stopped. */
  #isArmed = false;
  #reportedPings = 0;
  readonly #ports: PortIo;
  #timeout: number;

  constructor(ports: PortIo) {
    this.#ports = ports;
    this.#timeout = ports.read8(TIMEOUT);
    this.bootStatus = ports.read8(CONTROL) & CONTROL_FIRED ? WDIOF.cardReset : 0;
  }

  get isArmed(): boolean {
    return this.#isArmed;
  }

  /** The flag for a ping is reported once. */
  takeStatus(): number {
    const pinged = this.pings > this.#reportedPings ? WDIOF.keepAlivePing : 0;
    this.#reportedPings = this.pings;
    return this.bootStatus | pinged | (this.mayStop ? WDIOF.magicClose : 0);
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
    this.pings++;
    this.#isArmed = true;
    this.#ports.write8(CONTROL, CONTROL_RUN | CONTROL_FIRED);
    this.#ports.write8(PING, 0);
  }

  disarm(): void {
    this.#isArmed = false;
    this.stop();
  }
}
