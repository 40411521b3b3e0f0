/** The part of an 82077AA that its commands work on. */
export interface CommandState {
  cylinders: number[];
  /** Status register 0 of each seek or poll that SENSE INTERRUPT STATUS has yet to report. */
  unsensed: number[];
  specify: number[];
  configuration: number[];
  perpendicular: number;
  locked: boolean;
  interrupt: boolean;
}

export interface Command {
  /** Bytes in the command phase, the opcode included. */
  readonly length: number;
  /** Returns the bytes of the result phase. */
  run(state: CommandState, bytes: readonly number[]): number[];
}

const ST0 = { seekEnd: 0x20, abnormalEnd: 0x40, invalid: 0x80, polled: 0xc0 } as const;
const ST1_MISSING_ADDRESS_MARK = 0x01;
const ST3 = { alwaysSet: 0x28, trackZero: 0x10 } as const;
const ENHANCED_CONTROLLER = 0x90;
const FIFO_DISABLED = 0x20;
const POLLING_DISABLED = 0x10;

export function commandStateAtPowerOn(): CommandState {
  return {
    cylinders: [0, 0, 0, 0],
    unsensed: [],
    specify: [0, 0],
    configuration: [FIFO_DISABLED, 0],
    perpendicular: 0,
    locked: false,
    interrupt: false,
  };
}

/** After a reset the controller polls four drives and finds that each has changed. */
export function finishReset(state: CommandState): void {
  const [flags = 0, precompensation = 0] = state.configuration;
  const fifoSettings = flags & ~POLLING_DISABLED & 0x3f;
  state.configuration = state.locked ? [fifoSettings, precompensation] : [FIFO_DISABLED, 0];
  state.cylinders = [0, 0, 0, 0];
  state.unsensed = [0, 1, 2, 3].map((drive) => ST0.polled | drive);
  state.interrupt = true;
}

function seek(state: CommandState, select: number, cylinder: number): number[] {
  const drive = select & 3;
  state.cylinders[drive] = cylinder;
  state.unsensed = [
    ...state.unsensed.filter((status) => (status & 3) !== drive),
    ST0.seekEnd | drive,
  ];
  state.interrupt = true;
  return [];
}

function senseInterrupt(state: CommandState): number[] {
  const status = state.unsensed.shift();
  state.interrupt = false;
  return status === undefined ? [ST0.invalid] : [status, state.cylinders[status & 3] ?? 0];
}

function senseDrive(state: CommandState, [, select = 0]: readonly number[]): number[] {
  return [ST3.alwaysSet | (state.cylinders[select & 3] === 0 ? ST3.trackZero : 0) | (select & 7)];
}

/** The drives hold no disk, so a command that needs one finds no sector header. */
function diskCommand(length: number): Command {
  return {
    length,
    run(state, [, select = 0, ...sector]) {
      state.interrupt = true;
      const id = length === 9 ? sector.slice(0, 4) : [0, 0, 0, 0];
      return [ST0.abnormalEnd | (select & 7), ST1_MISSING_ADDRESS_MARK, 0, ...id];
    },
  };
}

function setting(length: number, store: (state: CommandState, values: number[]) => void): Command {
  return {
    length,
    run(state, bytes) {
      store(state, bytes.slice(1));
      return [];
    },
  };
}

function dumpRegisters(state: CommandState): number[] {
  const lockAndMode = (state.locked ? 0x80 : 0) | (state.perpendicular & 0x3f);
  return [...state.cylinders, ...state.specify, 0, lockAndMode, ...state.configuration];
}

function lock(state: CommandState, [opcode = 0]: readonly number[]): number[] {
  state.locked = (opcode & 0x80) !== 0;
  return [state.locked ? 0x10 : 0];
}

const DATA_TRANSFERS = [0x02, 0x05, 0x06, 0x09, 0x0c, 0x11, 0x16, 0x19, 0x1d];

/** The top three bits of an opcode are options. */
export function commandOf(opcode: number): Command {
  if (DATA_TRANSFERS.includes(opcode & 0x1f)) return diskCommand(9);
  switch (opcode & 0x1f) {
    case 0x03:
      return setting(3, (state, values) => (state.specify = values));
    case 0x04:
      return { length: 2, run: senseDrive };
    case 0x07:
      return { length: 2, run: (state, [, select = 0]) => seek(state, select, 0) };
    case 0x08:
      return { length: 1, run: senseInterrupt };
    case 0x0a: // READ ID
      return diskCommand(2);
    case 0x0d: // FORMAT TRACK
      return diskCommand(6);
    case 0x0e:
      return { length: 1, run: dumpRegisters };
    case 0x0f:
      return { length: 3, run: (state, [, select = 0, to = 0]) => seek(state, select, to) };
    case 0x10:
      return { length: 1, run: () => [ENHANCED_CONTROLLER] };
    case 0x12:
      return setting(2, (state, [mode = 0]) => (state.perpendicular = mode));
    case 0x13:
      return setting(4, (state, values) => (state.configuration = values.slice(1)));
    case 0x14:
      return { length: 1, run: lock };
    default:
      return { length: 1, run: () => [ST0.invalid] };
  }
}
