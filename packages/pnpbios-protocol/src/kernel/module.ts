import {
  defineModule,
  defineService,
  type Kernel,
  type Logger,
  type MaybePromise,
  type Module,
  type Parameter,
  type Scope,
  type Service,
} from "@plugbus/driver-core";
import { pcResources } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer, type PnpProtocol } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { PnpBios, type BiosConfiguration } from "../calls/bios.js";
import { enumerateNodes, type NodeList } from "../calls/enumerate.js";
import { BiosCallError } from "../calls/status.js";
import { DockWatcher } from "./dock-watcher.js";
import { NodeTable } from "./node-table.js";
import { procDirectory } from "./proc-files.js";

/** The PnP BIOS of a running kernel. */
export interface PnpBiosService {
  readonly bios: PnpBios;
  readonly protocol: PnpProtocol;
  /** Looks for docking events now, where the kernel would within two seconds. */
  poll(): MaybePromise<void>;
}

/** `kernel.find(pnpBios)` is undefined if there is no PnP BIOS, or it is switched off. */
export const pnpBios: Service<PnpBiosService> = defineService("pnpbios");

/** Provided by whichever protocol lists the board's own devices, so that only one does. */
const boardFirmware: Service<PnpProtocol> = defineService("pnp-board-firmware");

interface Mode {
  readonly on: boolean;
  readonly source: BiosConfiguration;
}

const MODE_WORDS = new Map<string, Partial<Mode>>([
  ["on", { on: true }],
  ["off", { on: false }],
  ["curr", { source: "current" }],
  ["no-curr", { source: "nextBoot" }],
]);

const modeParameter: Parameter<Mode> = {
  description: "off, or no-curr to leave the current configuration alone",
  bare: true,
  default: { on: true, source: "current" },
  format: ({ on, source }) => `${on ? "on" : "off"},${source === "current" ? "curr" : "no-curr"}`,
  parse: (text) =>
    text.split(",").reduce((mode, word): Mode => {
      const change = MODE_WORDS.get(word);
      if (!change) throw new Error("expected on, off, curr or no-curr");
      return { ...mode, ...change };
    }, modeParameter.default),
};

function loggerOf({ log }: Kernel): Logger {
  const at = (level: keyof Logger) => (message: string) => log[level](`PnPBIOS: ${message}`);
  return { error: at("error"), warn: at("warn"), info: at("info"), debug: at("debug") };
}

function findBios(kernel: Kernel, log: Logger): PnpBios | undefined {
  log.info("Scanning system for PnP BIOS support...");
  const bios = PnpBios.find(kernel.get(pcResources).host, (address, flaw) =>
    log.warn(`passed over the installation structure at ${hex(address)}: ${flaw}`),
  );
  if (!bios) {
    log.info("PnP BIOS support was not detected.");
    return undefined;
  }
  const { address, version, codeBase, entryOffset, dataBase } = bios.installation;
  const places = `entry ${hex(codeBase)}:${hex(entryOffset)}, dseg ${hex(dataBase)}`;
  log.info(`Found PnP BIOS installation structure at ${hex(address)}`);
  log.info(`PnP BIOS version ${version >> 4}.${version & 0xf}, ${places}`);
  return bios;
}

function readNodes(bios: PnpBios, source: BiosConfiguration, log: Logger): NodeList | undefined {
  try {
    return enumerateNodes(bios, source);
  } catch (error) {
    if (!(error instanceof BiosCallError)) throw error;
    log.error(error.message);
    log.error("Unable to get node info.  Aborting.");
    return undefined;
  }
}

function start(owner: Scope, source: BiosConfiguration, log: Logger): void {
  const { kernel } = owner;
  const bios = findBios(kernel, log);
  const list = bios && readNodes(bios, source, log);
  if (!bios || !list) return;

  const protocol = owner.use(kernel.get(pnpLayer).addProtocol("pnpbios"));
  owner.provide(boardFirmware, protocol);
  const table = new NodeTable(bios, protocol, source, log);
  table.add(list);
  const reported = `${list.count} node${list.count === 1 ? "" : "s"} reported by PnP BIOS`;
  log.info(`${reported}; ${protocol.devices.length} recorded by driver`);
  owner.use(
    kernel.fs.mount("/proc/bus/pnp", procDirectory(bios, protocol, source)),
    "/proc/bus/pnp",
  );

  const watcher = new DockWatcher(bios, table, kernel.get(pcResources).clockFor(owner), log);
  watcher.start();
  owner.provide(pnpBios, { bios, protocol, poll: () => watcher.poll() });
}

/** The module `pnpbios`. Without a BIOS that lists nodes it adds no protocol. Load ACPI before it. */
export const pnpBiosProtocol: Module = defineModule({
  name: "pnpbios",
  description: "The Plug and Play BIOS protocol",
  dependencies: [pnpCore],
  parameters: { pnpbios: modeParameter },
  init(module) {
    const { on, source } = module.parameters.pnpbios;
    const log = loggerOf(module.kernel);
    if (on && !module.kernel.find(boardFirmware)) start(module, source, log);
    else log.info("Disabled");
  },
});
