import {
  defineModule,
  defineService,
  parameter,
  type Module,
  type Parameter,
  type Service,
} from "@plugbus/driver-core";
import { pnpCore } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { isReadPort } from "../wire/read-ports.js";
import { procDirectory } from "./proc.js";
import { Scanner, type IsaPnpCards, type ScanSettings } from "./scanner.js";

const scanSettings: Parameter<ScanSettings> = {
  description: "READPORT,RESET,VERBOSE: a read port or 0, 1 to reset all cards, 0 to list none",
  bare: true,
  default: { readPort: undefined, reset: false, verbose: true },
  format: ({ readPort, reset, verbose }) =>
    [readPort === undefined ? 0 : hex(readPort), Number(reset), Number(verbose)].join(","),
  parse(text) {
    const values = parameter.array(parameter.int(0, { min: 0 }), { maxLength: 3 }).parse(text);
    const [port = 0, reset = 0, verbose = 1] = values;
    if (port > 0 && (port > 0xffff || !isReadPort(port | 3))) {
      throw new Error("expected a read port from 0x203 to 0x3ff, or 0");
    }
    return { readPort: port === 0 ? undefined : port | 3, reset: reset > 0, verbose: verbose > 0 };
  },
};

/** Finds a kernel's ISA PnP cards, while {@link isaPnpProtocol} is loaded and not switched off. */
export const isaPnpCards: Service<IsaPnpCards> = defineService("isapnp");

/** The module `isapnp`. Loading it scans for cards. */
export const isaPnpProtocol: Module = defineModule({
  name: "isapnp",
  description: "ISA Plug and Play cards",
  dependencies: [pnpCore],
  parameters: {
    isapnp: scanSettings,
    noisapnp: parameter.bool(false, { bare: true, description: "Do not look for cards" }),
  },
  init(module) {
    if (module.parameters.noisapnp) {
      module.log.info("ISA Plug & Play support disabled");
      return;
    }
    const scanner = new Scanner(module, module.parameters.isapnp);
    const directory = procDirectory(scanner.protocol, scanner.wire);
    module.use(module.kernel.fs.mount("/proc/bus/isapnp", directory), "/proc/bus/isapnp");
    module.provide(isaPnpCards, scanner);
    scanner.scanAtBoot();
  },
});
