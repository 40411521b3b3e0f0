import { KernelError } from "@plugbus/driver-core";
import type { AcpiNamespace, AcpiValue } from "@plugbus/host-io";
import { numberBytes, unpackPnpId } from "@plugbus/pnp-format";

const STATUS_PRESENT = 0x01;
const STATUS_ENABLED = 0x02;
const PNP_ID = /^[A-Z]{3}[\dA-F]{4}$/;

/** An id is text, or a PnP id packed into an integer. _CID may be a package of them. */
function idsIn(value: AcpiValue | undefined): string[] {
  if (typeof value === "string") return [value];
  if (typeof value === "number") return [unpackPnpId(numberBytes(value, 4)).toUpperCase()];
  return value === undefined || value instanceof Uint8Array ? [] : value.flatMap(idsIn);
}

/** The objects of one device in the namespace, with their types checked. */
export class FirmwareDevice {
  readonly path: string;
  readonly #namespace: AcpiNamespace;

  constructor(namespace: AcpiNamespace, path: string) {
    this.#namespace = namespace;
    this.path = path;
  }

  has(name: string): boolean {
    return this.#namespace.has(this.path, name);
  }

  /** Undefined if the device has no such object. */
  evaluate(name: string, ...args: readonly AcpiValue[]): AcpiValue | undefined {
    return this.has(name) ? this.#namespace.evaluate(this.path, name, ...args) : undefined;
  }

  /** Those of _HID and _CID that are PnP ids. */
  pnpIds(): string[] {
    const ids = [...idsIn(this.evaluate("_HID")), ...idsIn(this.evaluate("_CID"))];
    return [...new Set(ids)].filter((id) => PNP_ID.test(id));
  }

  /** A device without _STA is present and enabled. */
  status(): { present: boolean; enabled: boolean } {
    const bits = this.evaluate("_STA") ?? STATUS_PRESENT | STATUS_ENABLED;
    if (typeof bits !== "number") throw this.#wrongType("_STA", "an integer");
    return { present: (bits & STATUS_PRESENT) !== 0, enabled: (bits & STATUS_ENABLED) !== 0 };
  }

  template(name: "_CRS" | "_PRS"): Uint8Array {
    const template = this.evaluate(name);
    if (template instanceof Uint8Array) return template;
    throw this.#wrongType(name, "a buffer");
  }

  #wrongType(name: string, expected: string): KernelError {
    const path = `${this.path}.${name}`;
    return new KernelError("EIO", `${path} did not give ${expected}`, { path });
  }
}
