import { KernelError, toKernelError } from "@plugbus/driver-core";
import type { DeviceOptions, Resource } from "@plugbus/pnp-format";
import type { Assignment } from "../assign/assigner.js";
import { matchSettings } from "../settings/match.js";
import type { DeviceConfiguration, DeviceControl, SettingsOperation } from "./types.js";

/** Calls a protocol's operations for one device. Whatever they throw comes out as `EIO`. */
export class Hardware {
  /** The device has been pulled out, and another may already answer in its place. */
  gone = false;
  readonly #device: string;
  readonly #control: DeviceControl;
  readonly #options: DeviceOptions;

  constructor(device: string, control: DeviceControl, options: DeviceOptions) {
    this.#device = device;
    this.#control = control;
    this.#options = options;
  }

  get(): DeviceConfiguration | undefined {
    return this.#attempt("reading its settings", () => this.#control.get?.());
  }

  set(assignment: Assignment): void {
    this.#attempt("activation", () => this.#pass(this.#control.set, assignment));
  }

  setNextBoot(assignment: Assignment): void {
    this.#attempt("storing its settings", () => this.#pass(this.#control.setNextBoot, assignment));
  }

  findConflict(assignment: Assignment): Resource | undefined {
    return this.#attempt("the range check", () =>
      this.#pass(this.#control.findConflict, assignment),
    );
  }

  run(operation: "disable" | "suspend" | "resume"): void {
    if (!this.gone) this.#attempt(operation, () => this.#control[operation]?.());
  }

  requirePresent(): void {
    const device = this.#device;
    if (this.gone) throw new KernelError("ENODEV", `${device} has gone`, { device });
  }

  #pass<Result>(
    operation: SettingsOperation<Result> | undefined,
    { settings, set }: Assignment,
  ): Result | undefined {
    const matched = matchSettings(this.#options, settings, set);
    return operation?.call(
      this.#control,
      matched.map(({ setting }) => setting),
      matched.map(({ descriptor }) => descriptor),
    );
  }

  #attempt<Result>(what: string, action: () => Result): Result {
    const device = this.#device;
    this.requirePresent();
    try {
      return action();
    } catch (cause) {
      const { message, evidence } = toKernelError(cause);
      throw new KernelError(
        "EIO",
        `${what} failed: ${message}`,
        { ...evidence, device },
        { cause },
      );
    }
  }
}
