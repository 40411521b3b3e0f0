// Runs inside the emulated Linux, and nowhere else: it scans and configures the cards of the PC
// that it is on. Its argument is the port device.
import { readFileSync } from "node:fs";
import { openPortDevice } from "@plugbus/hosts";
import { applyIsapnpConf, pnpdump } from "@plugbus/isapnptools";

const [device] = process.argv.slice(2);
if (!device || !readFileSync("/proc/cmdline", "utf8").includes("plugbus-guest")) {
  throw new Error("This script runs only in the guest that main.ts boots.");
}

using host = openPortDevice(device);
const listing = pnpdump(host, { config: true });
const applied = applyIsapnpConf(host, { file: "isapnp.conf", text: listing.stdout });
console.log(listing.stdout, applied.stdout, applied.stderr);

const DSP = { reset: 0x226, data: 0x22a };
for (const level of [1, 0]) {
  host.ports.write8(DSP.reset, level);
  host.clock.delay(1000);
}
console.log(`The DSP answers ${host.ports.read8(DSP.data).toString(16)}.`);
