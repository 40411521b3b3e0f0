/// <reference lib="esnext.disposable" preserve="true" />
export type { Chip, ChipSettings, ChipWiring } from "./base/chip.js";
export { HardwareError } from "./base/errors.js";
export { RegisterChip } from "./base/register-chip.js";
export type { DigitalIo } from "./control/digital-io.js";
export type { Watchdog } from "./control/watchdog.js";
export type { FloppyController } from "./floppy/floppy-controller.js";
export type { GamePort } from "./input/game-port.js";
export { type BuiltInChips, builtInModels } from "./models/built-in.js";
export { modelByName, modelForIds } from "./models/model.js";
export type { ChipAction, ChipModel, ChipOptions } from "./models/model.js";
export type { EtherLink } from "./network/etherlink.js";
export type { Ne2000 } from "./network/ne2000.js";
export type { ParallelPort } from "./printer/parallel-port.js";
export type { ModemInputs, Uart } from "./serial/uart.js";
export type { Emu8000 } from "./sound/emu8000.js";
export type { Mpu401 } from "./sound/mpu401.js";
export type { Opl3 } from "./sound/opl3.js";
export type { SoundBlaster } from "./sound/sound-blaster.js";
