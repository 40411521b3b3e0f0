import { KernelError } from "@plugbus/driver-core";
import type { Kernel, KernelOptions, Module } from "@plugbus/driver-core";
import type { MachineDescription } from "@plugbus/machine-description";
import type { VirtualPc, VirtualPcOptions } from "@plugbus/virtual-pc";
import { driverProblem } from "./checks.js";
import { findFaults } from "./faults.js";
import { openHardware, type HostSource } from "./hardware.js";
import type { Machine } from "./machine.js";
import { RunningKernel } from "./running-kernel.js";
import { summariseDevices } from "./summary.js";

export interface BootOptions extends VirtualPcOptions, Pick<KernelOptions, "asyncContext"> {
  /** Drivers of your own. They load before the sample drivers, and replace one of the same name. */
  readonly modules?: readonly Module[] | undefined;
  /** The hardware, in place of a virtual PC: a `Host`, or a function such as `openQemu`. */
  readonly host?: HostSource | undefined;
  /** Runs at each boot before the kernel touches the hardware: the place to start watching. */
  readonly beforeBoot?: ((pc: VirtualPc, kernel: Kernel) => void) | undefined;
}

/** A description that names a disk image must not boot with an empty drive and say nothing. */
const NO_FILES: BootOptions["files"] = {
  read(path) {
    throw new KernelError("ENOSYS", `cannot read ${path}: this machine was given no files`);
  },
};

/** Builds the hardware of a description, boots a kernel on it and loads the drivers. */
export async function bootMachine(
  description: MachineDescription,
  options: BootOptions = {},
): Promise<Machine> {
  const { modules = [], beforeBoot, asyncContext } = options;
  const unknown = description.drivers?.map((name) => driverProblem(name, modules)).find(Boolean);
  if (unknown) throw new KernelError("ENOENT", unknown);
  const files = options.files ?? NO_FILES;
  const hardware = openHardware(description, options.host, { ...options, files });
  const { pc } = hardware;

  async function boot(): Promise<RunningKernel> {
    const started = new RunningKernel(pc, hardware.description, modules, { asyncContext });
    beforeBoot?.(pc, started.kernel);
    await started.boot();
    hardware.check();
    return started;
  }

  let running: RunningKernel;
  try {
    running = await boot();
  } catch (error) {
    try {
      hardware.close();
    } catch {
      // This error is only a consequence of the first one, which is the one to report.
    }
    throw error;
  }
  return {
    description,
    pc,
    get kernel() {
      return running.kernel;
    },
    devices: () => summariseDevices(running.kernel),
    faults: () => findFaults(running.platform),
    warnings: () => running.platform.survey().warnings,
    moduleOptions: (name) => running.moduleOptions(name),
    async plug(label) {
      pc.plug(label);
      await running.noticePlugged(label);
    },
    async unplug(label) {
      pc.unplug(label);
      await running.noticeUnplugged(label);
    },
    async reboot() {
      await running.kernel.shutdown();
      await running.kernel.dispose();
      pc.powerCycle();
      running = await boot();
    },
    async [Symbol.asyncDispose]() {
      try {
        await running.kernel.dispose();
      } finally {
        hardware.close();
      }
    },
  };
}
