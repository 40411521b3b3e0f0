import { Revocable } from "@plugbus/revocable";
import { KernelError } from "../errors.js";

/** A revocable value that unbind revokes. Only `BoundDevice.revocable` makes one. */
export interface Devres<T> extends Revocable<T> {
  /** For the driver's own code, which needs no guard while it is bound. Throws once revoked. */
  readonly value: T;
}

export class BoundRevocable<T> extends Revocable<T> implements Devres<T> {
  get value(): T {
    if (this.revoked) throw new KernelError("ENODEV", `${this.name} has been revoked`);
    return this.with(identity);
  }
}

function identity<T>(value: T): T {
  return value;
}
