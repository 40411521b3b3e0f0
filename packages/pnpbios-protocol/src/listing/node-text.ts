import { BiosNodeFlag, hexDigits, printable } from "@plugbus/pnp-format";
import type { BiosNode, Tag } from "@plugbus/pnp-format";
import { describeDeviceType } from "./device-types.js";
import { bitWords, bracketed, tagLine } from "./tag-lines.js";

export interface NodeTextOptions {
  /** Adds the flags, the resources and the compatible ids. */
  readonly verbose?: boolean | undefined;
  /** Names by upper-case id, as from a pnp.ids file. They take the place of the type. */
  readonly names?: ReadonlyMap<string, string> | undefined;
}

const FLAGS = ["no disable", "no config", "output", "input", "bootable", "dock", "removable"];

function flagsLine(flags: number): string {
  const { dynamic, dynamicOnly } = BiosNodeFlag;
  const dynamicMode = flags & dynamicOnly ? "dynamic only" : "dynamic";
  const words = [...bitWords(flags, FLAGS), flags & dynamic ? dynamicMode : "static"];
  return `    flags:${flags === 0 ? " none" : ""}${bracketed(words)}`;
}

function section(title: string, tags: readonly Tag[]): string[] {
  return tags.length === 0 ? [] : [`    ${title}:`, ...tags.map((tag) => `\t${tagLine(tag)}`)];
}

/** A node as the lspnp program lists it. Control characters in its strings are spelt out. */
export function formatBiosNode(node: BiosNode, { verbose, names }: NodeTextOptions = {}): string {
  const [base, subtype] = node.type;
  const description = names?.get(node.id.toUpperCase()) ?? describeDeviceType(base, subtype);
  const title = printable(`${hexDigits(node.handle, 2)} ${node.id} ${description}`);
  if (!verbose) return `${title}\n`;
  return [
    title,
    flagsLine(node.flags),
    ...section("allocated resources", node.allocated),
    ...section("possible resources", node.possible),
    ...section("compatible devices", node.compatible),
    "",
  ].join("\n");
}
