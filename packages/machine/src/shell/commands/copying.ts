import { sha256 } from "@noble/hashes/sha2.js";
import { KernelError } from "@plugbus/driver-core";
import { hexBytes } from "@plugbus/pnp-format";
import { readOperands } from "../arguments.js";
import { forEachPath } from "../paths.js";
import { numberArgument } from "../session.js";
import type { Call, Commands } from "../session.js";
import { chunksOf, openSink, openSource, zeroPath } from "../streams.js";

const units: Readonly<Record<string, number>> = { b: 512, k: 1024, K: 1024, M: 2 ** 20 };
const largestBlock = 64 * 2 ** 20;

function amount(text: string, max = 2 ** 32): number {
  const [, digits = text, unit = ""] = /^(\d+)([bkKM]?)$/.exec(text) ?? [];
  const factor = units[unit] ?? 1;
  return numberArgument(digits, max / factor) * factor;
}

async function dd(call: Call): Promise<void> {
  const operands = readOperands(call.args, ["if", "of", "bs", "skip", "seek", "count"]);
  const blockSize = amount(operands.bs ?? "512", largestBlock);
  if (blockSize === 0) throw new KernelError("EINVAL", "bs must be 1 or more");
  const [skip, seek] = [amount(operands.skip ?? "0"), amount(operands.seek ?? "0")];
  const given = operands.count === undefined ? undefined : amount(operands.count);

  await using source = await openSource(call, operands.if);
  await using sink = await openSink(call, operands.of);
  const count = given ?? (source.size === undefined ? 1 : Infinity);
  if (count === Infinity && source.size === Infinity && sink.size === undefined) {
    throw new KernelError("EINVAL", `${zeroPath} has no end, so this needs count=`);
  }
  if (skip * blockSize > (source.size ?? Infinity)) {
    throw new KernelError("EINVAL", `skip=${skip} is beyond the input's ${source.size} bytes`);
  }
  if (source.size !== undefined) await source.seek(skip * blockSize);
  else for (let block = 0; block < skip; block++) await source.read(blockSize);
  if (seek > 0) await sink.seek(seek * blockSize);

  for (let block = 0; block < count; block++) {
    const bytes = await source.read(blockSize);
    if (bytes.length === 0) break;
    await sink.write(bytes);
  }
}

export const copyingCommands: Commands = {
  dd: {
    usage: "[KEY=VALUE...]",
    summary: "copy blocks; the keys are if, of, bs, skip, seek and count",
    run: dd,
  },
  sha256sum: {
    usage: "[PATH...]",
    summary: "print the SHA-256 of files, disks or the input",
    run: (call) =>
      forEachPath(call.args.length > 0 ? call.args : ["-"], async (name) => {
        const hash = sha256.create();
        for await (const chunk of chunksOf(call, name)) hash.update(chunk);
        call.print(`${hexBytes(hash.digest(), "")}  ${name}\n`);
      }),
  },
};
