import {
  andThen,
  defineService,
  KernelError,
  type Held,
  type MaybePromise,
  type Scope,
} from "@plugbus/driver-core";

/** Gives the firmware file of a name such as `opl3/default.sbi`, or undefined if there is none. */
export type FirmwareReader = (name: string) => MaybePromise<Uint8Array | undefined>;

const firmwareReader = defineService<FirmwareReader>("firmware-reader");

/** Tells a kernel where its drivers' firmware comes from, until the owner ends. */
export function installFirmwareReader(owner: Scope, reader: FirmwareReader): Held {
  return owner.provide(firmwareReader, reader);
}

/** Gives a copy of a firmware file, or throws `ENOENT`. Keep it if a resume needs it again. */
export function requestFirmware(owner: Scope, name: string): MaybePromise<Uint8Array> {
  // A name may come from a user, and the reader may join it to a folder.
  if (!name.split("/").every((step) => /^\w[\w.+-]*$/.test(step))) {
    const message = `"${name}" is no firmware name, which is a relative path such as maker/chip.bin`;
    throw new KernelError("EINVAL", message, { firmware: name });
  }
  const reader = owner.kernel.find(firmwareReader);
  return andThen(reader?.(name), (bytes) => {
    if (bytes) return Uint8Array.from(bytes);
    const cause = reader ? "was not found" : "cannot be loaded: no source of firmware was given";
    throw new KernelError("ENOENT", `the firmware ${name} ${cause}`, { firmware: name });
  });
}
