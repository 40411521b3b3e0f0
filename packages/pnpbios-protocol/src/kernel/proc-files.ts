import {
  KernelError,
  linesFile,
  type DirectoryNode,
  type FileNode,
  type FsNode,
} from "@plugbus/driver-core";
import type { PnpProtocol } from "@plugbus/pnp-core";
import {
  BiosNodeFlag,
  BiosNodeOffset,
  BiosStatus,
  concatBytes,
  hex,
  hexBytes,
  hexDigits,
  readNumber,
} from "@plugbus/pnp-format";
import type { BiosConfiguration, PnpBios } from "../calls/bios.js";
import { enumerateNodes } from "../calls/enumerate.js";
import { BiosCallError } from "../calls/status.js";

const LARGEST_ESCD = 0x8000;
const ROOT_ONLY = 0o600;

/** To the writer of a file, a BIOS that refuses the bytes has found them invalid. */
function submit(call: () => void): void {
  try {
    call();
  } catch (cause) {
    if (!(cause instanceof BiosCallError) || cause.status === BiosStatus.escdIoError) throw cause;
    throw new KernelError("EINVAL", cause.message, { status: cause.status }, { cause });
  }
}

function deviceLine(handle: number, node: Uint8Array): string {
  const { id, type, flags } = BiosNodeOffset;
  return [
    hexDigits(handle, 2),
    hexDigits(readNumber(node, id, 4), 8),
    hexBytes(node.subarray(type, flags), ":"),
    hexDigits(readNumber(node, flags, 2), 4),
  ].join("\t");
}

/** A node's three tag streams. */
function nodeFile(bios: PnpBios, handle: number, which: BiosConfiguration): FileNode {
  return {
    read: () => bios.getNode(handle, which).bytes.slice(BiosNodeOffset.data),
    write(data) {
      const { bytes } = bios.getNode(handle, which);
      const length = bytes.length - BiosNodeOffset.data;
      if (data.length !== length) {
        throw new KernelError("EINVAL", `the node takes ${length} bytes, not ${data.length}`);
      }
      const isDynamic = readNumber(bytes, BiosNodeOffset.flags, 2) & BiosNodeFlag.dynamic;
      if (which === "current" && !isDynamic) {
        throw new KernelError("EINVAL", "the node cannot be set at run time");
      }
      const node = concatBytes([bytes.subarray(0, BiosNodeOffset.data), data]);
      submit(() => bios.setNode(handle, node, which));
    },
  };
}

function escdFile(bios: PnpBios): FileNode {
  return {
    mode: ROOT_ONLY,
    read() {
      const { size } = bios.escdInfo();
      if (size <= LARGEST_ESCD) return bios.readEscd();
      throw new KernelError("EFBIG", `the BIOS gives the ESCD a size of ${size} bytes`, { size });
    },
    write: (escd) => submit(() => bios.writeEscd(escd)),
  };
}

function informationFiles(bios: PnpBios, source: BiosConfiguration): Record<string, FsNode> {
  return {
    devices: linesFile(() =>
      enumerateNodes(bios, source).nodes.map(({ handle, bytes }) => deviceLine(handle, bytes)),
    ),
    configuration_info: linesFile(() => {
      const { revision, csnCount, readPort } = bios.isaPnpInfo();
      return [
        `structure_revision ${revision}`,
        `number_of_CSNs ${csnCount}`,
        `ISA_read_data_port ${hex(readPort)}`,
      ];
    }),
    escd_info: linesFile(() => {
      const { minWriteSize, size, base } = bios.escdInfo();
      return [
        `min_ESCD_write_size ${minWriteSize}`,
        `ESCD_size ${size}`,
        `NVRAM_base ${hex(base)}`,
      ];
    }),
    escd: escdFile(bios),
    legacy_device_resources: { read: () => bios.legacyResources() },
  };
}

/** /proc/bus/pnp. Every read asks the BIOS. */
export function procDirectory(
  bios: PnpBios,
  protocol: PnpProtocol,
  source: BiosConfiguration,
): DirectoryNode {
  const nodeFiles = (which: BiosConfiguration): [string, FsNode][] =>
    protocol.devices.map(({ number }) => [hexDigits(number, 2), nodeFile(bios, number, which)]);
  return {
    entries: () => [
      ...Object.entries(informationFiles(bios, source)),
      ["boot", { entries: () => nodeFiles("nextBoot") }],
      ...(source === "current" ? nodeFiles("current") : []),
    ],
  };
}
