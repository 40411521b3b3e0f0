import type { AcpiValue } from "@plugbus/host-io";
import type { AcpiDeviceEntry } from "@plugbus/machine-description";
import {
  normalizePnpId,
  packId,
  readAcpiResources,
  readNumber,
  writeAcpiResources,
} from "@plugbus/pnp-format";
import { HardwareError } from "@plugbus/virtual-chips";
import type { BoardDevice, BoardDevices } from "../firmware/board-devices.js";
import type { Placement } from "../socket.js";

type AcpiObject = (...args: readonly AcpiValue[]) => AcpiValue | undefined;

export interface SavedAcpiDevice {
  readonly enabled: boolean;
  readonly crs: readonly number[];
}

/** Present, shown to the user, and working. */
const STATUS_PRESENT = 0x0d;
const STATUS_ENABLED = 0x02;

/** Firmware gives an id of seven characters in its packed form, as an integer. */
function idValue(id: string): AcpiValue {
  return normalizePnpId(id) === undefined ? id : readNumber(packId(id), 0, 4);
}

function placementOf(crs: Uint8Array): Placement {
  return readAcpiResources(crs).resources.flatMap(({ kind, start, size, window, decode = 16 }) =>
    kind === "bus" || window ? [] : [{ kind, start, size, decode }],
  );
}

function shapeOf(template: Uint8Array): string {
  const { resources, rewritable } = readAcpiResources(template);
  return [rewritable, ...resources.map(({ kind }) => kind)].join();
}

/** One device in the namespace. */
export class AcpiDevice {
  readonly path: string;
  readonly objects: ReadonlyMap<string, AcpiObject>;
  readonly #entry: AcpiDeviceEntry;
  readonly #device: BoardDevice;
  #enabled = false;
  #crs: Uint8Array;

  constructor(entry: AcpiDeviceEntry, devices: BoardDevices) {
    this.path = entry.path;
    this.#entry = entry;
    this.#crs = entry.crs;
    this.#device = devices.add({
      firmware: "acpi",
      name: entry.path.replace(/^\\(?:_SB_?\.)?/, ""),
      ids: entry.ids,
      chip: entry.chip,
      described: entry.present && entry.enabled ? placementOf(entry.crs) : [],
    });
    this.objects = this.#createObjects();
  }

  powerOn(): void {
    const { present, enabled, crs } = this.#entry;
    this.#configure(present && enabled, crs);
  }

  save(): SavedAcpiDevice {
    return { enabled: this.#enabled, crs: [...this.#crs] };
  }

  restore({ enabled, crs }: SavedAcpiDevice): void {
    this.#enabled = enabled;
    this.#crs = Uint8Array.from(crs);
  }

  #createObjects(): Map<string, AcpiObject> {
    const { ids, name, prs, present, methods, fails } = this.#entry;
    const [hid, ...cids] = ids;
    const optional: Record<(typeof methods)[number], AcpiObject> = {
      _STA: () => (present ? STATUS_PRESENT | (this.#enabled ? STATUS_ENABLED : 0) : 0),
      _SRS: (template) => this.#setResources(template),
      _DIS: () => this.#configure(false, this.#crs),
    };
    const objects = new Map<string, AcpiObject>([
      ["_HID", () => idValue(hid)],
      ["_CRS", () => (this.#enabled ? this.#crs.slice() : writeAcpiResources(this.#crs, []))],
      ...methods.map((method) => [method, optional[method]] as const),
    ]);
    if (cids.length > 0) objects.set("_CID", () => cids.map(idValue));
    if (name !== undefined) objects.set("_DDN", () => name);
    if (prs) objects.set("_PRS", () => prs.slice());
    for (const failing of fails) objects.set(failing, () => this.#fail(failing, "failed"));
    return objects;
  }

  #fail(object: string, why: string): never {
    throw new HardwareError("EINVAL", `${this.path}.${object} ${why}`);
  }

  #setResources(template: AcpiValue | undefined): undefined {
    if (!(template instanceof Uint8Array) || shapeOf(template) !== shapeOf(this.#crs)) {
      this.#fail("_SRS", "takes a template with the descriptors of _CRS");
    }
    this.#configure(this.#entry.present, template.slice());
  }

  #configure(enabled: boolean, crs: Uint8Array): undefined {
    this.#enabled = enabled;
    this.#crs = crs;
    this.#device.place(enabled ? placementOf(crs) : []);
  }
}
