import {
  defineService,
  KernelError,
  type Bus,
  type Driver,
  type Registration,
  type Scope,
  type Service,
} from "@plugbus/driver-core";
import { PcDevice } from "@plugbus/pc-resources";
import { searchFor, type IsaSearch } from "./search.js";

interface IsaSlot {
  readonly creator: IsaDriver;
  readonly index: number;
  readonly matched: boolean;
}

/** What an ISA driver is handed. */
export class IsaDevice extends PcDevice<IsaSlot> {
  /** ISA DMA reaches only the first 16 MiB. */
  readonly dmaMask: number = 0xff_ffff;

  /** Which of the driver's devices this is, from 0. */
  get index(): number {
    return this.data.index;
  }
}

/** A driver for cards that cannot announce themselves. Its callbacks find the index on the device. */
export interface IsaDriver<State = unknown> extends Driver<IsaDevice, State> {
  /** Whether the device of this index may exist. Without it, all may. It must be synchronous. */
  match?(index: number, search: IsaSearch): boolean;
}

/** The bus. It appears with the first driver, or on `kernel.get`. */
export const isaBus: Service<Bus<IsaSlot, IsaDriver>> = defineService("isa", (kernel) =>
  kernel.addBus<IsaSlot, IsaDriver, IsaDevice>({
    name: "isa",
    rootDevice: "isa",
    context: IsaDevice,
    match: ({ data }, driver) => data.creator === driver && data.matched,
  }),
);

/**
 * Registers a driver with the devices `<name>.0` to `<name>.<count - 1>`, until the owner ends.
 * Those that do not match are removed again. If none is left this throws `ENODEV`, and any error
 * backs everything out.
 */
export function registerIsaDriver<State>(
  owner: Scope,
  driver: IsaDriver<State>,
  count: number,
): Registration {
  const { name } = driver;
  if (!Number.isInteger(count) || count < 0) {
    throw new KernelError("EINVAL", `${name} cannot have ${count} devices`, {
      driver: name,
      count,
    });
  }
  const bus = owner.kernel.get(isaBus);
  return owner.allOrNothing(() => {
    owner.use(bus.addDriver(driver));
    let found = 0;
    for (let index = 0; index < count; index++) {
      const matched =
        !driver.match || searchFor(owner, name, (search) => driver.match?.(index, search));
      const device = bus.addDevice({
        name: `${name}.${index}`,
        data: { creator: driver, index, matched },
      });
      if (matched) {
        owner.use(device);
        found++;
      } else {
        void device.remove();
      }
    }
    if (found === 0) throw new KernelError("ENODEV", `${name} has no devices`, { driver: name });
    return {};
  });
}
