import { DigitalIo } from "../control/digital-io.js";
import { Watchdog } from "../control/watchdog.js";
import { AtaDisk } from "../disk/ata.js";
import { FloppyController } from "../floppy/floppy-controller.js";
import { GamePort } from "../input/game-port.js";
import { EtherLink } from "../network/etherlink.js";
import { Ne2000 } from "../network/ne2000.js";
import { ParallelPort } from "../printer/parallel-port.js";
import { Uart } from "../serial/uart.js";
import { Emu8000 } from "../sound/emu8000.js";
import { Mpu401 } from "../sound/mpu401.js";
import { Opl3 } from "../sound/opl3.js";
import { SoundBlaster } from "../sound/sound-blaster.js";
import * as actions from "./actions.js";
import type { ChipModel } from "./model.js";
import * as option from "./options.js";

/** The chip that each built-in model makes. */
export interface BuiltInChips {
  uart: Uart;
  modem: Uart;
  parallel: ParallelPort;
  floppy: FloppyController;
  ata: AtaDisk;
  sb: SoundBlaster;
  sb16: SoundBlaster;
  opl2: Opl3;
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

/** The audio devices of the AWE64 and the ViBRA 16X. Creative's earlier ones have DSP 4.13. */
const DSP_416_IDS = ["CTL0042", "CTL0043", "CTL0044", "CTL0045"];
/** Some of Realtek's EEPROMs leave the maker out of the logical device's id. */
const REALTEK_IDS = ["RTL8019", "@@@1980"];
const SOUND_OPTIONS = { version: "string", wav: "string", input: "string" } as const;

/** All the models in this package. */
export function builtInModels(): ChipModel[] {
  const table: ModelTable = {
    uart: {
      ids: ["PNP0500", "PNP0501"],
      windows: [8],
      options: { connected: "boolean", version: "string" },
      actions: actions.uartActions(),
      create(wiring, options, ids) {
        const isPlain = option.hasId(ids, "PNP0500") && !option.hasId(ids, "PNP0501");
        const version = option.version(options, ["16450", "16550A"], isPlain ? "16450" : "16550A");
        const kind = options.connected === false ? "nothing" : "terminal";
        return new Uart(wiring, { kind }, version === "16550A");
      },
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
      // Boards seldom list the last port, and the one before it is the hard disk's.
      decode([first]) {
        if (!first?.size) return [];
        const base = first.start & ~7;
        const start = Math.min(first.start, base + 2);
        return [
          { start, size: base + 6 - start },
          { start: base + 7, size: 1 },
        ];
      },
      options: { image: "string", writable: "boolean", image2: "string", writable2: "boolean" },
      actions: {
        ...actions.driveActions((chip: FloppyController) => chip.drive(0)),
        ...actions.driveActions((chip: FloppyController) => chip.drive(1), "2"),
      },
      create(wiring, options) {
        const controller = new FloppyController(wiring);
        option.loadImage(controller.drive(0), wiring, options);
        option.loadImage(controller.drive(1), wiring, options, "2");
        return controller;
      },
    },
    ata: {
      ids: ["PNP0600"],
      windows: [8, 1],
      // The port after the control register is the floppy controller's.
      decode: (listed) =>
        listed.map(({ start, size }, window) => ({
          start,
          size: window === 1 ? Math.min(size, 1) : size,
        })),
      options: { image: "string", writable: "boolean" },
      actions: actions.driveActions((chip: AtaDisk) => chip.drive),
      create(wiring, options) {
        const disk = new AtaDisk(wiring);
        option.loadImage(disk.drive, wiring, options);
        return disk;
      },
    },
    sb: {
      ids: [],
      windows: [16, 2],
      options: SOUND_OPTIONS,
      actions: actions.soundBlasterActions(),
      create: (wiring, options) =>
        new SoundBlaster(wiring, option.soundSetup(options, "2.01", [1, 3])),
    },
    sb16: {
      ids: ["CTL0001", "CTL0031", "CTL0041", ...DSP_416_IDS, "PNPB003"],
      windows: [16, 2, 4],
      options: SOUND_OPTIONS,
      actions: actions.soundBlasterActions(),
      create(wiring, options, ids) {
        const version = option.hasId(ids, ...DSP_416_IDS) ? "4.16" : "4.13";
        return new SoundBlaster(wiring, option.soundSetup(options, version, [4, 4]));
      },
    },
    opl2: {
      ids: ["PNPB005"],
      windows: [2],
      create: (wiring) => new Opl3(wiring, { isOpl2: true }),
    },
    opl3: { ids: ["PNPB020"], windows: [4], create: (wiring) => new Opl3(wiring) },
    // Crystal's audio device lists PNPB020 too, but has its codec in the first window.
    "crystal-fm": {
      ids: ["CSC0000"],
      windows: [4, 4],
      create: (wiring) => new Opl3(wiring, { window: 1 }),
    },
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
      options: { address: "string", version: "string", pcap: "string" },
      actions: actions.networkActions(),
      create(wiring, options, ids) {
        const usual = option.hasId(ids, ...REALTEK_IDS) ? "rtl8019as" : "dp8390";
        return new Ne2000(wiring, {
          address: option.stationAddress(wiring, options),
          isRealtek: option.version(options, ["dp8390", "rtl8019as"], usual) === "rtl8019as",
          pcap: option.path(options, "pcap"),
        });
      },
    },
    "3c59x": {
      ids: ["TCM5920", "TCM5970"],
      windows: [32, 8],
      options: { address: "string", pcap: "string" },
      actions: actions.networkActions(),
      create: (wiring, options, ids) =>
        new EtherLink(
          wiring,
          option.stationAddress(wiring, options),
          ids.includes("TCM5970") ? 0x7059 : 0x2059,
          option.path(options, "pcap"),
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
