import { parseHexBytes } from "@plugbus/pnp-format";
import type { ChipWiring } from "../base/chip.js";
import { HardwareError } from "../base/errors.js";
import { DigitalIo } from "../control/digital-io.js";
import { Watchdog } from "../control/watchdog.js";
import { FloppyController } from "../floppy/floppy-controller.js";
import { GamePort } from "../input/game-port.js";
import { EtherLink } from "../network/etherlink.js";
import { ADDRESS_LENGTH, addressFromSerial } from "../network/ethernet.js";
import { Ne2000 } from "../network/ne2000.js";
import { ParallelPort } from "../printer/parallel-port.js";
import { Uart } from "../serial/uart.js";
import { Emu8000 } from "../sound/emu8000.js";
import { Mpu401 } from "../sound/mpu401.js";
import { Opl3 } from "../sound/opl3.js";
import { SoundBlaster } from "../sound/sound-blaster.js";
import * as actions from "./actions.js";
import type { ChipModel, ChipOptions } from "./model.js";

/** The chip that each built-in model makes. */
export interface BuiltInChips {
  uart: Uart;
  modem: Uart;
  parallel: ParallelPort;
  floppy: FloppyController;
  sb16: SoundBlaster;
  opl3: Opl3;
  "crystal-fm": Opl3;
  mpu401: Mpu401;
  emu8000: Emu8000;
  gameport: GamePort;
  ne2000: Ne2000;
  "3c59x": EtherLink;
  dio: DigitalIo;
  watchdog: Watchdog;
}

type ModelTable = { [Name in keyof BuiltInChips]: Omit<ChipModel<BuiltInChips[Name]>, "name"> };

function stationAddress(wiring: ChipWiring, { address }: ChipOptions): number[] {
  if (address === undefined) return addressFromSerial(wiring.serial);
  const bytes = parseHexBytes(String(address).replace(/[:-]/g, " "));
  if (bytes?.length !== ADDRESS_LENGTH) {
    const problem = `must be six bytes such as "02:00:00:12:34:56", not ${JSON.stringify(address)}`;
    throw new HardwareError("EINVAL", `option address ${problem}`);
  }
  return [...bytes];
}

/** All the models in this package. */
export function builtInModels(): ChipModel[] {
  const table: ModelTable = {
    uart: {
      ids: ["PNP0500", "PNP0501"],
      windows: [8],
      options: { connected: "boolean" },
      actions: actions.uartActions(),
      create: (wiring, { connected = true }) =>
        new Uart(wiring, { kind: connected ? "terminal" : "nothing" }),
    },
    modem: {
      ids: ["PNPCXXX"],
      windows: [8],
      options: { identity: "string" },
      actions: actions.uartActions(),
      create: (wiring, { identity = "plugbus virtual modem" }) =>
        new Uart(wiring, { kind: "modem", identity: String(identity) }),
    },
    parallel: {
      ids: ["PNP0400", "PNP0401"],
      windows: [3],
      options: { printer: "boolean" },
      actions: actions.printerActions(),
      create: (wiring, { printer }) => new ParallelPort(wiring, printer !== false),
    },
    floppy: {
      ids: ["PNP0700"],
      windows: [6, 1],
      addressMask: 7,
      create: (wiring) => new FloppyController(wiring),
    },
    sb16: {
      ids: ["CTL0001", "CTL0031", "CTL0041", "CTL0042", "CTL0043", "CTL0044", "CTL0045", "PNPB003"],
      windows: [16, 2, 4],
      actions: actions.soundBlasterActions(),
      create: (wiring) => new SoundBlaster(wiring),
    },
    opl3: { ids: ["PNPB005", "PNPB020"], windows: [4], create: (wiring) => new Opl3(wiring) },
    // Crystal's audio device lists PNPB020 too, but has its codec in the first window.
    "crystal-fm": { ids: ["CSC0000"], windows: [4, 4], create: (wiring) => new Opl3(wiring, 1) },
    mpu401: {
      ids: ["PNPB006", "CSC0003"],
      windows: [2],
      actions: actions.midiActions((mpu: Mpu401) => mpu),
      create: (wiring) => new Mpu401(wiring),
    },
    emu8000: {
      ids: ["CTL0021", "CTL0022", "CTL0023"],
      windows: [4, 4, 4],
      create: (wiring) => new Emu8000(wiring),
    },
    gameport: {
      ids: ["PNPB02F", "CTL7001", "CTL7002", "CTL7005", "CSC0001"],
      windows: [1],
      options: { joystick: "boolean" },
      actions: actions.joystickActions(),
      create: (wiring, { joystick }) => new GamePort(wiring, joystick !== false),
    },
    ne2000: {
      ids: ["PNP80D6"],
      windows: [32],
      options: { address: "string" },
      actions: actions.networkActions(),
      create: (wiring, options) => new Ne2000(wiring, stationAddress(wiring, options)),
    },
    "3c59x": {
      ids: ["TCM5920", "TCM5970"],
      windows: [32, 8],
      options: { address: "string" },
      actions: actions.networkActions(),
      create: (wiring, options, ids) =>
        new EtherLink(
          wiring,
          stationAddress(wiring, options),
          ids.includes("TCM5970") ? 0x7059 : 0x2059,
        ),
    },
    dio: {
      ids: [],
      windows: [8],
      actions: actions.digitalIoActions(),
      create: (wiring) => new DigitalIo(wiring),
    },
    watchdog: {
      ids: [],
      windows: [4],
      actions: actions.watchdogActions(),
      create: (wiring) => new Watchdog(wiring),
    },
  };
  return Object.entries(table).map(([name, model]) => ({ name, ...model }));
}
