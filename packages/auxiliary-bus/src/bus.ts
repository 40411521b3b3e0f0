import {
  BoundDevice,
  defineService,
  KernelError,
  type Bus,
  type Device,
  type Driver,
  type Service,
} from "@plugbus/driver-core";

/** A kind of auxiliary device. It ties the name `<module>.<function>` to the type of its data. */
export interface Auxiliary<Data> {
  readonly name: string;
  /** Never set: it only carries the type. */
  readonly data?: Data;
}

/** Names a kind of device, for the driver that makes it and the drivers that take it to share. */
export function defineAuxiliary<Data = undefined>(module: string, name: string): Auxiliary<Data> {
  return { name: `${module}.${name}` };
}

/** What an auxiliary driver is handed. */
export class AuxiliaryDevice<Data> extends BoundDevice<Data> {
  #unbound = false;

  constructor(...args: ConstructorParameters<typeof BoundDevice<Data>>) {
    super(...args);
    // The first action is released last, so the driver's own actions can still read the data.
    this.onRelease(() => (this.#unbound = true), "the registration data");
  }

  /** What the parent registered the device with. After unbind it may be freed, and this throws. */
  override get data(): Data {
    if (this.#unbound)
      throw new KernelError("ENODEV", `${this.name} is no longer bound`, { device: this.name });
    return super.data;
  }
}

export interface AuxiliaryDriver<Data = unknown, State = unknown> extends Driver<
  AuxiliaryDevice<Data>,
  State
> {
  /** The kinds of device that it takes. */
  readonly ids: readonly Auxiliary<Data>[];
}

/** A device is called `<module>.<function>.<id>`, and matches on all before the last dot. */
function kindOf({ name }: Device): string {
  return name.slice(0, name.lastIndexOf("."));
}

/** The bus. It appears with the first device or driver, or on `kernel.get`. */
export const auxiliaryBus: Service<Bus<unknown, AuxiliaryDriver>> = defineService(
  "auxiliary",
  (kernel) =>
    kernel.addBus<unknown, AuxiliaryDriver, AuxiliaryDevice<unknown>>({
      name: "auxiliary",
      context: AuxiliaryDevice,
      match: (device, { ids }) => ids.some(({ name }) => name === kindOf(device)),
      uevent: (device) => ({ MODALIAS: `auxiliary:${kindOf(device)}` }),
    }),
);
