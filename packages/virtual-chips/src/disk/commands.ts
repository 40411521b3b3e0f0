import { byteOf } from "../base/bits.js";
import { type Disk, SECTOR_SIZE } from "../media/drive.js";
import { type DiskGeometry, identify, MULTIPLE_LIMIT } from "./identify.js";
import {
  ataAtPowerOn,
  type AtaState,
  DEVICE,
  DIAGNOSTICS_PASSED,
  REGISTER,
  STATUS,
} from "./state.js";

type HardDisk = Disk<DiskGeometry>;

export const ERROR = {
  aborted: 0x04,
  idNotFound: 0x10,
  mediaChanged: 0x20,
  writeProtected: 0x40,
} as const;

/** RECALIBRATE, SEEK, FLUSH CACHE, and the commands to idle and stand by. */
const NOTHING_TO_DO = [0x10, 0x70, 0xe7, 0xe0, 0xe1, 0xe2, 0xe3];
const SET_TRANSFER_MODE = 0x03;
/** The features that switch the write cache and read look-ahead on and off. */
const CACHE_FEATURES = [0x02, 0x82, 0xaa, 0x55];
const FIRST_DMA_MODE = 0x10;

function complete(state: AtaState): void {
  Object.assign(state, { command: null, blockLength: 0, status: STATUS.idle, interrupt: true });
}

export function abort(state: AtaState, reason = 0): void {
  complete(state);
  state.status |= STATUS.error;
  state.error = reason === ERROR.idNotFound ? reason : reason | ERROR.aborted;
}

export function startCommand(state: AtaState, opcode: number, disk: HardDisk): void {
  const [, features = 0, count = 0, , , , device = 0] = state.taskFile;
  const completeIf = (isValid: boolean): void => (isValid ? complete(state) : abort(state));
  state.error = 0;
  switch (opcode) {
    case 0x20: // READ SECTORS, with retries and without
    case 0x21:
      startTransfer(state, "read", 1, disk);
      break;
    case 0x30: // WRITE SECTORS
    case 0x31:
      startTransfer(state, "write", 1, disk);
      break;
    case 0x40: // READ VERIFY SECTORS
    case 0x41:
      if (locate(state, disk)) complete(state);
      else abort(state, ERROR.idNotFound);
      break;
    case 0x90: // EXECUTE DEVICE DIAGNOSTIC
      Object.assign(state, { taskFile: ataAtPowerOn().taskFile, error: DIAGNOSTICS_PASSED });
      complete(state);
      break;
    case 0x91: // INITIALIZE DEVICE PARAMETERS
      if (count > 0)
        state.translation = { heads: (device & DEVICE.head) + 1, sectorsPerTrack: count };
      completeIf(count > 0);
      break;
    case 0xc4: // READ MULTIPLE
      startTransfer(state, "read", state.multiple, disk);
      break;
    case 0xc5: // WRITE MULTIPLE
      startTransfer(state, "write", state.multiple, disk);
      break;
    case 0xc6: // SET MULTIPLE MODE takes a power of two
      state.multiple = count <= MULTIPLE_LIMIT && (count & (count - 1)) === 0 ? count : 0;
      completeIf(state.multiple === count);
      break;
    case 0xe5: // CHECK POWER MODE: always spinning
      state.taskFile[REGISTER.count] = 0xff;
      complete(state);
      break;
    case 0xec:
      Object.assign(state, { command: "identify", sectorsLeft: 1, status: STATUS.busy });
      break;
    case 0xef: // SET FEATURES
      completeIf(
        features === SET_TRANSFER_MODE ? count < FIRST_DMA_MODE : CACHE_FEATURES.includes(features),
      );
      break;
    default:
      completeIf(NOTHING_TO_DO.includes(opcode));
  }
}

function geometryInUse(state: AtaState, disk: HardDisk): DiskGeometry {
  return { ...disk.geometry, ...state.translation };
}

/** Takes the first sector and the count from the task file. Returns whether the disk has them. */
function locate(state: AtaState, disk: HardDisk): boolean {
  const [, , count = 0, low = 0, middle = 0, high = 0, device = 0] = state.taskFile;
  const { heads, sectorsPerTrack, totalSectors } = geometryInUse(state, disk);
  const [cylinder, head] = [(high << 8) | middle, device & DEVICE.head];
  const isLba = (device & DEVICE.lba) !== 0;
  if (!isLba && (low === 0 || low > sectorsPerTrack || head >= heads)) return false;
  state.sector = isLba
    ? (head << 24) | (cylinder << 8) | low
    : (cylinder * heads + head) * sectorsPerTrack + low - 1;
  state.sectorsLeft = count || 256;
  return state.sector + state.sectorsLeft <= totalSectors;
}

/** The task file follows the transfer, and ends with the address of its last sector. */
function showProgress(state: AtaState, sector: number, disk: HardDisk): void {
  const { taskFile } = state;
  const { heads, sectorsPerTrack } = state.translation ?? disk.geometry;
  const device = taskFile[REGISTER.device] ?? 0;
  const track = Math.floor(sector / sectorsPerTrack);
  const address =
    device & DEVICE.lba
      ? sector
      : ((track % heads) << 24) |
        (Math.floor(track / heads) << 8) |
        ((sector % sectorsPerTrack) + 1);
  taskFile[REGISTER.count] = state.sectorsLeft & 0xff;
  for (const index of [0, 1, 2]) taskFile[REGISTER.low + index] = byteOf(address, index);
  taskFile[REGISTER.device] = (device & ~DEVICE.head) | (byteOf(address, 3) & DEVICE.head);
}

function startTransfer(
  state: AtaState,
  command: "read" | "write",
  sectorsPerBlock: number,
  disk: HardDisk,
): void {
  if (sectorsPerBlock === 0) abort(state);
  else if (command === "write" && disk.writeProtected) abort(state, ERROR.writeProtected);
  else if (!locate(state, disk)) abort(state, ERROR.idNotFound);
  else Object.assign(state, { command, sectorsPerBlock, status: STATUS.busy });
  // The first block of a write is asked for at once, and without an interrupt.
  if (state.command === "write") requestData(state);
}

function requestData(state: AtaState): void {
  state.blockLength = Math.min(state.sectorsLeft, state.sectorsPerBlock) * SECTOR_SIZE;
  state.position = 0;
  state.status = STATUS.idle | STATUS.dataRequest;
}

function countBlock(state: AtaState, disk: HardDisk): void {
  const sectors = state.blockLength / SECTOR_SIZE;
  state.sector += sectors;
  state.sectorsLeft -= sectors;
  showProgress(state, state.sector - 1, disk);
}

/** The last word of a block has passed the data register. A read ends with no further interrupt. */
export function finishBlock(state: AtaState): void {
  if (state.command === "write" || state.sectorsLeft > 0) state.status = STATUS.busy;
  else Object.assign(state, { command: null, blockLength: 0, status: STATUS.idle });
}

/** The disk has had its time: it fills the buffer, or takes the buffer's block. */
export function finishBusy(
  state: AtaState,
  disk: HardDisk,
  buffer: Uint8Array,
  serial: number,
): void {
  state.interrupt = true;
  if (state.command === "write" && disk.writeProtected) {
    abort(state, ERROR.writeProtected);
  } else if (state.command === "write") {
    disk.write(state.sector, buffer.subarray(0, state.blockLength));
    countBlock(state, disk);
    if (state.sectorsLeft > 0) requestData(state);
    else complete(state);
  } else if (state.command === "identify") {
    requestData(state);
    buffer.set(identify(disk.geometry, geometryInUse(state, disk), state.multiple, serial));
    state.sectorsLeft = 0;
  } else {
    requestData(state);
    buffer.set(disk.read(state.sector, state.blockLength / SECTOR_SIZE));
    countBlock(state, disk);
  }
}
