/// <reference lib="esnext.disposable" preserve="true" />
import type { Module } from "@plugbus/driver-core";
import { dio } from "./dio.js";
import { ata } from "./disk/ata.js";
import { floppy } from "./disk/floppy.js";
import { gameport } from "./gameport.js";
import { etherLink } from "./network/3c59x.js";
import { ne2000 } from "./network/ne2000.js";
import { parport } from "./parport.js";
import { serial } from "./serial/serial.js";
import { mpu401 } from "./sound/mpu401.js";
import { opl3 } from "./sound/opl3.js";
import { sb16 } from "./sound/sb16.js";
import { system } from "./system.js";
import { watchdog } from "./watchdog.js";

/**
 * Every sample driver, in the order in which to load them. Those whose hardware cannot move claim
 * it first, and those that try standard addresses come last, when others hold what is theirs.
 */
export const sampleDrivers: readonly Module[] = [
  system,
  dio,
  watchdog,
  etherLink,
  ne2000,
  floppy,
  ata,
  sb16,
  opl3,
  mpu401,
  serial,
  parport,
  gameport,
];
