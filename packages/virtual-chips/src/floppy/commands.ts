import type { Drive } from "../media/drive.js";
import type { FloppyFormat } from "./formats.js";
import { CONFIGURE, type Execution, type FloppyState, selectedDrive, ST0 } from "./state.js";

/** Undefined where no drive is fitted. */
export type SelectedDrive = Drive<FloppyFormat> | undefined;

export interface Command {
  /** Bytes in the command phase, the opcode included. */
  readonly length: number;
  /** Returns the bytes of the result phase, unless it starts an execution phase. */
  run(state: FloppyState, bytes: readonly number[], drive: SelectedDrive): number[];
}

const OPTION = { multiTrack: 0x80, mfm: 0x40, relative: 0x80, inwards: 0x40 } as const;
const ST3 = { alwaysSet: 0x28, trackZero: 0x10, writeProtected: 0x40 } as const;
const VERIFY_BY_COUNT = 0x80;
const READ_TRACK = 0x02;
const ENHANCED_CONTROLLER = 0x90;
const LAST_POSITION = 83;
const RECALIBRATE_STEPS = 79;

/** After a reset the controller polls four drives and finds that each has changed. */
export function finishReset(state: FloppyState): void {
  const [flags = 0, precompensation = 0] = state.configuration;
  const fifoSettings = flags & ~CONFIGURE.pollingOff & 0x3f;
  state.configuration = state.locked ? [fifoSettings, precompensation] : [CONFIGURE.fifoOff, 0];
  state.cylinders = [0, 0, 0, 0];
  state.unsensed = [0, 1, 2, 3].map((drive) => ST0.polled | drive);
  state.interrupt = true;
}

function positionOf(state: FloppyState): number {
  return state.positions[selectedDrive(state)] ?? 0;
}

/** Sends step pulses to the selected drive, and counts them for the drive that `select` names. */
function step(state: FloppyState, select: number, steps: number, drive: SelectedDrive): void {
  const number = selectedDrive(state);
  state.positions[number] = Math.min(Math.max(positionOf(state) + steps, 0), LAST_POSITION);
  if (steps !== 0 && drive?.disk) state.changed[number] = false;
  state.cylinders[select & 3] = ((state.cylinders[select & 3] ?? 0) + steps) & 0xff;
}

function stepTo(state: FloppyState, select: number, cylinder: number, drive: SelectedDrive): void {
  step(state, select, cylinder - (state.cylinders[select & 3] ?? 0), drive);
}

function endSeek(state: FloppyState, select: number, failed: boolean): number[] {
  const drive = select & 3;
  state.unsensed = [
    ...state.unsensed.filter((status) => (status & 3) !== drive),
    ST0.seekEnd | drive | (failed ? ST0.abnormalEnd | ST0.equipmentCheck : 0),
  ];
  state.interrupt = true;
  return [];
}

const seek: Command["run"] = (state, [opcode = 0, select = 0, target = 0], drive) => {
  if (!(opcode & OPTION.relative)) {
    stepTo(state, select, target, drive);
    return endSeek(state, select, false);
  }
  const steps = opcode & OPTION.inwards ? target : -Math.min(target, positionOf(state));
  step(state, select, steps, drive);
  return endSeek(state, select, Math.abs(steps) < target);
};

const recalibrate: Command["run"] = (state, [, select = 0], drive) => {
  step(state, select, -Math.min(positionOf(state), RECALIBRATE_STEPS), drive);
  state.cylinders[select & 3] = 0;
  return endSeek(state, select, !drive || positionOf(state) !== 0);
};

function senseInterrupt(state: FloppyState): number[] {
  const status = state.unsensed.shift();
  state.interrupt = false;
  return status === undefined ? [ST0.invalid] : [status, state.cylinders[status & 3] ?? 0];
}

const senseDrive: Command["run"] = (state, [, select = 0], drive) => {
  const trackZero = drive && positionOf(state) === 0 ? ST3.trackZero : 0;
  const protection = drive?.disk?.writeProtected ? ST3.writeProtected : 0;
  return [ST3.alwaysSet | trackZero | protection | (select & 7)];
};

function execute(
  state: FloppyState,
  [opcode = 0, select = 0]: readonly number[],
  details: Partial<Execution> & Pick<Execution, "operation">,
): number[] {
  state.execution = {
    multiTrack: (opcode & OPTION.multiTrack) !== 0,
    isMfm: (opcode & OPTION.mfm) !== 0,
    select: select & 7,
    id: [0, 0, 0, 0],
    lastSector: 0,
    sectorsLeft: null,
    filler: 0,
    dueAt: null,
    buffer: [],
    ...details,
  };
  return [];
}

function transfer(operation: Execution["operation"]): Command {
  return {
    length: 9,
    run(state, bytes, drive) {
      const [opcode = 0, select = 0, cylinder = 0, head = 0, sector = 0, size = 0] = bytes;
      const [lastSector = 0, , count = 0] = bytes.slice(6);
      if ((state.configuration[0] ?? 0) & CONFIGURE.impliedSeek)
        stepTo(state, select, cylinder, drive);
      const first = (opcode & 0x1f) === READ_TRACK ? 1 : sector;
      const isCounted = operation === "verify" && (select & VERIFY_BY_COUNT) !== 0;
      return execute(state, bytes, {
        operation,
        id: [cylinder, head, first, size],
        lastSector,
        sectorsLeft: isCounted ? count || 256 : null,
      });
    },
  };
}

const formatTrack: Command["run"] = (state, bytes) => {
  const [, , size = 0, sectors = 0, , filler = 0] = bytes;
  const id: Execution["id"] = [0, 0, 0, size];
  return execute(state, bytes, {
    operation: "format",
    id,
    lastSector: sectors,
    sectorsLeft: sectors,
    filler,
  });
};

function setting(length: number, store: (state: FloppyState, values: number[]) => void): Command {
  return {
    length,
    run(state, bytes) {
      store(state, bytes.slice(1));
      return [];
    },
  };
}

function dumpRegisters(state: FloppyState): number[] {
  const lockAndMode = (state.locked ? 0x80 : 0) | (state.perpendicular & 0x3f);
  return [...state.cylinders, ...state.specify, 0, lockAndMode, ...state.configuration];
}

function lock(state: FloppyState, [opcode = 0]: readonly number[]): number[] {
  state.locked = (opcode & 0x80) !== 0;
  return [state.locked ? 0x10 : 0];
}

const INVALID: Command = { length: 1, run: () => [ST0.invalid] };

const COMMANDS: Readonly<Record<number, Command>> = {
  [READ_TRACK]: transfer("read"),
  0x03: setting(3, (state, values) => (state.specify = values)),
  0x04: { length: 2, run: senseDrive },
  0x05: transfer("write"),
  0x06: transfer("read"),
  0x07: { length: 2, run: recalibrate },
  0x08: { length: 1, run: senseInterrupt },
  0x0a: { length: 2, run: (state, bytes) => execute(state, bytes, { operation: "read-id" }) },
  0x0d: { length: 6, run: formatTrack },
  0x0e: { length: 1, run: dumpRegisters },
  0x0f: { length: 3, run: seek },
  0x10: { length: 1, run: () => [ENHANCED_CONTROLLER] },
  0x12: setting(2, (state, [mode = 0]) => (state.perpendicular = mode)),
  0x13: setting(4, (state, values) => (state.configuration = values.slice(1))),
  0x14: { length: 1, run: lock },
  0x16: transfer("verify"),
  // The two commands for deleted data, which a raw image cannot mark, and the three scans.
  ...Object.fromEntries([0x09, 0x0c, 0x11, 0x19, 0x1d].map((op) => [op, transfer("unsupported")])),
};

/** The top three bits of an opcode are options. */
export function commandOf(opcode: number): Command {
  return COMMANDS[opcode & 0x1f] ?? INVALID;
}
