import { decodeText, InputError, inputLimits } from "@plugbus/text-input";
import type { TextEncoding } from "@plugbus/text-input";

const lineFeed = 0x0a;

/**
 * The lines of standard input as they arrive, so that another program can hold a conversation.
 * UTF-16 cannot be cut at a line-feed byte; input with zeros in it is decoded whole, at its end.
 */
export async function* inputLines(encoding: TextEncoding | undefined): AsyncGenerator<string> {
  const linesOf = (bytes: Uint8Array): string[] => decodeText(bytes, encoding).split("\n");
  let pending = Buffer.alloc(0);
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    pending = Buffer.concat([pending, chunk]);
    const end = pending.includes(0) ? 0 : pending.lastIndexOf(lineFeed) + 1;
    yield* linesOf(pending.subarray(0, end));
    pending = pending.subarray(end);
    if (pending.length > inputLimits.fileSize) {
      throw new InputError({
        file: "standard input",
        message: `a line is longer than the limit of ${inputLimits.fileSize} bytes`,
      });
    }
  }
  yield* linesOf(pending);
}
