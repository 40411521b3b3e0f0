import * as auxiliaryBus from "@plugbus/auxiliary-bus";
import * as driverCore from "@plugbus/driver-core";
import * as eisaBus from "@plugbus/eisa-bus";
import * as isaBus from "@plugbus/isa-bus";
import * as miscdevice from "@plugbus/miscdevice";
import * as pcResources from "@plugbus/pc-resources";
import * as pnpCore from "@plugbus/pnp-core";
import * as revocable from "@plugbus/revocable";

/** The exports of every package that a driver needs, in one object. */
export type DriverApi = typeof revocable &
  typeof driverCore &
  typeof pcResources &
  typeof miscdevice &
  typeof auxiliaryBus &
  typeof isaBus &
  typeof eisaBus &
  typeof pnpCore;

/** What the default export of a driver file is called with, so that the file needs no imports. */
export function driverApi(): DriverApi {
  return {
    ...revocable,
    ...driverCore,
    ...pcResources,
    ...miscdevice,
    ...auxiliaryBus,
    ...isaBus,
    ...eisaBus,
    ...pnpCore,
  };
}
