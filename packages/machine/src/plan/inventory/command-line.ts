import { Kernel, KernelError, toKernelError, type Module } from "@plugbus/driver-core";
import { isaPnpProtocol } from "@plugbus/isapnp-protocol";
import { pnpCore } from "@plugbus/pnp-core";
import { hex, type Resource, type ResourceKind } from "@plugbus/pnp-format";
import { isSameResource } from "./part.js";

/** The kernel parameters that bear on a plan, read as the kernel reads them. */
export class BootParameters {
  readonly #text: string;
  readonly #get: (name: string) => string | undefined;

  constructor(text: string) {
    this.#text = text;
    const line = text === "" ? undefined : new Kernel({ commandLine: text }).commandLine;
    this.#get = (name) => line?.get(name);
  }

  isOff(module: string, name: string): boolean {
    return this.#value(module, name)?.split(",").includes("off") ?? false;
  }

  get readPort(): number | undefined {
    const settings = this.#parse(isaPnpProtocol, "isapnp") as { readPort?: number } | undefined;
    return settings?.readPort;
  }

  reserved(kind: ResourceKind): Resource[] {
    const values = (this.#parse(pnpCore, `pnp_reserve_${kind}`) ?? []) as readonly number[];
    if (kind === "irq" || kind === "dma") return values.map((start) => ({ kind, start, size: 1 }));
    return values.flatMap((start, at) =>
      at % 2 === 0 ? { kind, start, size: values[at + 1] ?? 0 } : [],
    );
  }

  /** The command line, no longer reserving this. */
  without(freed: Resource): string {
    const name = `pnp_reserve_${freed.kind}`;
    const values = this.reserved(freed.kind)
      .filter((resource) => !isSameResource(resource, freed))
      .flatMap(({ kind, start, size }) =>
        kind === "irq" || kind === "dma" ? [String(start)] : [hex(start), hex(size)],
      );
    const written = new RegExp(`(^|\\s+)(pnp\\.)?${name.replaceAll("_", "[-_]")}=\\S*`, "g");
    const kept = values.length > 0 ? ` ${name}=${values.join(",")}` : "";
    return (this.#text.replace(written, "") + kept).trim();
  }

  #value(module: string, name: string): string | undefined {
    return this.#get(`${module}.${name}`) ?? this.#get(name);
  }

  #parse(module: Module, name: string): unknown {
    const text = this.#value(module.name, name);
    if (text === undefined) return undefined;
    try {
      return module.parameters?.[name]?.parse(text);
    } catch (error) {
      throw new KernelError("EINVAL", `cmdline: ${name}=${text}: ${toKernelError(error).message}`);
    }
  }
}
