// Share links and saved work hold a project as a code: `<version>.<data>`.
// Version 1: base64url of gzip of the JSON `{ "text": string, "files": [[name, base64url], ...] }`.
// Every version that was ever released must stay readable.
import { gzipSync, strToU8 } from "fflate";
import * as z from "zod/mini";
import { sharedPart } from "./files.js";
import type { Project } from "./project.js";

const VERSION = 1;
const MOST_MEBIBYTES = 8;
export const MOST_BYTES = MOST_MEBIBYTES * 2 ** 20;
const LINK_PREFIX = "#machine=";
const TOO_LARGE = `it holds more than the limit of ${MOST_MEBIBYTES} MiB`;

function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

/** Synchronous, so that work can be saved as the page closes. Refuses what could not be read back. */
export function encodeProject({ text, files }: Project): string {
  const listed = [...files].map(([name, bytes]) => [name, toBase64(bytes)]);
  const json = strToU8(JSON.stringify({ text, files: listed }));
  if (json.length > MOST_BYTES) throw new RangeError(TOO_LARGE);
  return `${VERSION}.${toBase64(gzipSync(json, { level: 9, mtime: 0 }))}`;
}

/** The browser's own decompressor checks the CRC, and can be stopped at the limit. */
async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string | undefined> {
  const reader = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("gzip"))
    .getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MOST_BYTES) {
      await reader.cancel();
      return undefined;
    }
    chunks.push(next.value);
  }
  return new Blob(chunks).text();
}

async function readVersion1(data: string): Promise<Project | undefined> {
  const json = await inflate(fromBase64(data));
  if (json === undefined) return undefined;
  const schema = z.object({ text: z.string(), files: z.array(z.tuple([z.string(), z.string()])) });
  const { text, files } = schema.parse(JSON.parse(json));
  return { text, files: new Map(files.map(([name, bytes]) => [name, fromBase64(bytes)])) };
}

/** Rejects with a phrase that says why not. */
export async function decodeProject(code: string): Promise<Project> {
  const [, version, data = ""] = /^(\d+)\.(.*)$/s.exec(code) ?? [];
  if (Number(version) > VERSION) throw new Error("it was made by a newer workbench");
  const project = await readVersion1(Number(version) === 1 ? data : "").catch((cause: unknown) => {
    throw new Error("it is damaged or cut short", { cause });
  });
  if (!project) throw new RangeError(TOO_LARGE);
  return project;
}

export function linkTo(project: Project, page: string): string {
  return page.replace(/#.*/s, "") + LINK_PREFIX + encodeProject(sharedPart(project));
}

/** Mail and forums leave a full stop, a bracket or a space at a link's end, so that is ignored. */
export function codeInLink(hash: string): string | undefined {
  if (!hash.startsWith(LINK_PREFIX)) return undefined;
  return /^\d+\.[\w-]*/.exec(hash.slice(LINK_PREFIX.length))?.[0] ?? "";
}
