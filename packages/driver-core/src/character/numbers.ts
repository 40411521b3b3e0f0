import { KernelError } from "../base/errors.js";
import type { Registration } from "../base/registration.js";
import { runSteps, wait, type Steps } from "../base/steps.js";
import type { Attributes } from "../model/attributes.js";
import type { BoundDevice } from "../model/bound-device.js";
import type { DeviceClass } from "../model/bus.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Device, DeviceNumber } from "../model/device.js";
import type { Modules } from "../modules/module.js";
import type { NodeTable } from "../operations/device-tree.js";
import { lifetimeOf, type Held, type Scope } from "../scope/scope.js";
import type { MountTree } from "../vfs/mounts.js";
import type { CharacterNode } from "../vfs/nodes.js";
import { FileTable } from "./file-table.js";
import type { OpenFile, OpenOptions } from "./open-file.js";
import type { OpenOperation } from "./operations.js";

const MAJORS = 512;
const MINORS = 2 ** 20;
const DYNAMIC_MAJORS = [
  { from: 254, to: 234 },
  { from: 511, to: 384 },
];

export interface NumberRangeOptions {
  /** For /proc/devices. */
  readonly name: string;
  /** By default the highest free one, from 254 down. */
  readonly major?: number;
  /** By default 0. */
  readonly firstMinor?: number;
  /** By default 256. */
  readonly count?: number;
}

export type NumberRange = Registration & Required<NumberRangeOptions>;

export interface CharacterDeviceOptions<Data, Parent extends Scope> extends DeviceNumber {
  readonly name: string;
  readonly class: DeviceClass<undefined>;
  /** Handed to every file operation. */
  readonly data?: Data;
  readonly attributes?: Attributes<Device> | undefined;
  readonly open: OpenOperation<Data, Parent>;
  /** Runs once, when the device has gone and its last file has been released. */
  release?(): unknown;
}

/** Disposing it shuts its open files and removes it, as the end of its owner does. */
export interface CharacterDevice extends Registration {
  readonly device: Device;
}

/** Device numbers, and the drivers behind them. */
export interface CharacterDevices {
  /** Claims a range of numbers until its owner ends. */
  reserve(owner: Scope, range: NumberRangeOptions): NumberRange;
  /** Adds a class device with a node in /dev. If the owner is a bound device, that is its parent. */
  add<Parent extends Scope, Data = undefined>(
    owner: Parent,
    options: CharacterDeviceOptions<Data, Parent>,
  ): CharacterDevice;
}

function keyOf({ major, minor }: DeviceNumber): string {
  return `${major}:${minor}`;
}

function checkRange(major: number, firstMinor: number, count: number): void {
  const whole = [major, firstMinor, count].every(Number.isInteger);
  if (
    whole &&
    major > 0 &&
    major < MAJORS &&
    firstMinor >= 0 &&
    count > 0 &&
    firstMinor + count <= MINORS
  )
    return;
  const message = `a major is from 1 to ${MAJORS - 1}, and a minor from 0 to ${MINORS - 1}`;
  throw new KernelError("EINVAL", message, { major, firstMinor, count });
}

export class DeviceNumbers implements CharacterDevices, NodeTable {
  /** By `major:minor`. */
  readonly devices: Map<string, DeviceNode> = new Map();
  readonly #mounts: MountTree;
  readonly #modules: Pick<Modules, "loadAlias">;
  readonly #mounted = new Map<DeviceNode, Registration>();
  readonly #ranges = new Set<Required<NumberRangeOptions>>();
  readonly #tables = new Map<string, FileTable>();

  constructor(mounts: MountTree, modules: Pick<Modules, "loadAlias">) {
    this.#mounts = mounts;
    this.#modules = modules;
  }

  reserve(
    owner: Scope,
    { name, major = this.#freeMajor(), firstMinor = 0, count = 256 }: NumberRangeOptions,
  ): NumberRange {
    checkRange(major, firstMinor, count);
    const range = { name, major, firstMinor, count };
    const held = owner.acquire(`major ${major}`, () => {
      const holder = this.#holderOf(major, firstMinor, count);
      if (holder !== undefined) {
        throw new KernelError("EBUSY", `major ${major} is held by ${holder}`, { major, holder });
      }
      this.#ranges.add(range);
      return () => this.#ranges.delete(range);
    });
    return Object.assign(held, range);
  }

  add<Parent extends Scope, Data>(
    owner: Parent,
    options: CharacterDeviceOptions<Data, Parent>,
  ): CharacterDevice {
    const { name, major, minor, nodeName, mode, data, attributes } = options;
    const key = keyOf(options);
    const path = `/dev/${nodeName ?? name}`;
    const parent = (owner as Partial<BoundDevice>).device;
    let added: Device | undefined;
    // A listener may open the node before `addDevice` has returned.
    const device = (): Device => (added ??= this.devices.get(key)) as Device;
    const files = new FileTable(
      { path, data, parent: owner, owner: lifetimeOf(owner), device },
      options.open as OpenOperation<unknown, Scope>,
    );
    if (this.#holderOf(major, minor, 1) === undefined) {
      throw new KernelError("EINVAL", `the number ${key} has not been reserved`, { major, minor });
    }
    this.#checkFree(key);

    return owner.allOrNothing(() => {
      // The file table comes first, so that whoever hears the uevent can open the node.
      const table = owner.acquire(`number ${key}`, () => {
        this.#tables.set(key, files);
        return () => this.#tables.get(key) === files && this.#tables.delete(key);
      });
      let shutFiles: Held | undefined = undefined;
      // The device may also be removed directly, or with its class. Its files and its number must
      // then be released too.
      function* release(): Steps {
        try {
          yield* files.revoke();
        } finally {
          shutFiles?.cancel();
          void table.dispose();
          yield* wait(options.release?.());
        }
      }
      const number = { major, minor, nodeName, mode };
      const node = options.class.addDevice({
        name,
        parent,
        number,
        attributes,
        release: () => runSteps(release()),
      });
      added = owner.use(node);
      if (node.state === "removed") throw new KernelError("ENODEV", `${name} has gone`, { path });
      shutFiles = owner.onRelease(() => runSteps(files.revoke()), path, {
        first: true,
        guards: () => files.guards(),
      });
      return { device: node };
    });
  }

  /** Makes the entries of a numbered device in /dev and /sys/dev. */
  addNode(device: DeviceNode, number: DeviceNumber): void {
    const { major, minor, mode } = number;
    checkRange(major, minor, 1);
    this.#checkFree(keyOf(number));
    this.#mounted.set(
      device,
      this.#mounts.mount(`/dev/${device.nodeName}`, { major, minor, mode }),
    );
    this.devices.set(keyOf(number), device);
  }

  removeNode(device: DeviceNode, number: DeviceNumber): void {
    void this.#mounted.get(device)?.dispose();
    this.#mounted.delete(device);
    this.devices.delete(keyOf(number));
  }

  *open(node: CharacterNode, options: OpenOptions): Steps<OpenFile> {
    const { major, minor } = node;
    const key = keyOf(node);
    if (!this.#tables.has(key))
      yield* wait(this.#modules.loadAlias(`char-major-${major}-${minor}`));
    const files = this.#tables.get(key);
    if (files) return yield* wait(files.open(options));
    const code = this.#holderOf(major, minor, 1) === undefined ? "ENXIO" : "ENODEV";
    throw new KernelError(code, `no device has the number ${key}`, { major, minor });
  }

  /** The lines of /proc/devices. */
  lines(): string[] {
    return [...this.#ranges]
      .sort((a, b) => a.major - b.major || a.firstMinor - b.firstMinor)
      .map(({ major, name }) => `${String(major).padStart(3)} ${name}`);
  }

  #checkFree(key: string): void {
    const holder = this.devices.get(key)?.name;
    if (holder !== undefined)
      throw new KernelError("EBUSY", `the number ${key} is held by ${holder}`, { holder });
  }

  #holderOf(major: number, first: number, count: number): string | undefined {
    return [...this.#ranges].find(
      (range) =>
        range.major === major &&
        range.firstMinor < first + count &&
        first < range.firstMinor + range.count,
    )?.name;
  }

  #freeMajor(): number {
    for (const { from, to } of DYNAMIC_MAJORS) {
      for (let major = from; major >= to; major--) {
        if (this.#holderOf(major, 0, MINORS) === undefined) return major;
      }
    }
    throw new KernelError("EBUSY", "no dynamic major is free");
  }
}
