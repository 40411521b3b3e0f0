import {
  andThen,
  defineService,
  linesFile,
  type Attributes,
  type CharacterDevice,
  type Device,
  type DeviceClass,
  type OpenOperation,
  type Scope,
  type Service,
} from "@plugbus/driver-core";
import { Minors } from "./minors.js";

const MISC_MAJOR = 10;

export interface MiscOptions<Data, Parent extends Scope> {
  readonly name: string;
  /** A fixed minor from 0 to 254. By default a free one is chosen. */
  readonly minor?: number | undefined;
  /** The node's path below /dev. By default the name. */
  readonly nodeName?: string | undefined;
  /** By default 0o600. */
  readonly mode?: number | undefined;
  /** Handed to every file operation as `call.data`. */
  readonly data?: Data;
  /** Frees the data once the device and its last open file have gone, or if it could not be added. */
  free?(data: Data): unknown;
  /** Files in the device's directory in /sys. */
  readonly attributes?: Attributes<Device> | undefined;
  /** Returns the operations of one open file, and with them its state. */
  readonly open: OpenOperation<Data, Parent>;
}

/** A registered misc device. Disposing it deregisters it early. */
export interface MiscDevice extends CharacterDevice {
  readonly minor: number;
}

interface MiscState {
  readonly class: DeviceClass<undefined>;
  readonly minors: Minors;
}

/** Major 10, the class and /proc/misc. They appear with the first device, or on `kernel.get`. */
export const miscDevices: Service<object> = defineService("misc", (kernel): MiscState => {
  const minors = new Minors();
  kernel.characterDevices.reserve(kernel, { name: "misc", major: MISC_MAJOR, count: 2 ** 20 });
  kernel.use(
    kernel.fs.mount(
      "/proc/misc",
      linesFile(() => minors.lines()),
    ),
    "/proc/misc",
  );
  return { class: kernel.addClass({ name: "misc" }), minors };
});

/**
 * Adds a character device on major 10, until its owner ends. The owner is a module, the kernel, or
 * a bound device, which becomes the parent. Files that are open by then are shut and released.
 */
export function registerMisc<Parent extends Scope, Data = undefined>(
  owner: Parent,
  options: MiscOptions<Data, Parent>,
): MiscDevice {
  const { kernel } = owner;
  const { name } = options;
  return owner.allOrNothing(() => {
    const free = (): unknown => options.free?.(options.data as Data);
    // Taken first, so that it is released last.
    const heldData = options.free && owner.onRelease(free, `the data of ${name}`);
    const misc = kernel.get(miscDevices) as MiscState;
    const minor = misc.minors.choose(options.minor);
    const heldMinor = owner.acquire(`misc minor ${minor}`, () => misc.minors.take(minor, name));
    const { device } = kernel.characterDevices.add(owner, {
      ...options,
      class: misc.class,
      major: MISC_MAJOR,
      minor,
      release: () => andThen(heldMinor.dispose(), () => heldData?.dispose()),
    });
    return { device, minor };
  });
}
