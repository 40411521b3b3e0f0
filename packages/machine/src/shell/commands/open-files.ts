import { ioctlFields, KernelError } from "@plugbus/driver-core";
import type { MaybePromise, OpenFile } from "@plugbus/driver-core";
import { hexBytes, numberBytes } from "@plugbus/pnp-format";
import { textOf, unescape } from "../bytes.js";
import { numberArgument } from "../session.js";
import type { Commands, Session } from "../session.js";

const firstDescriptor = 3;
const longestRead = 0x10000;

function openFile(session: Session, descriptor: string): OpenFile {
  const file = session.files.get(Number(descriptor));
  if (!file) throw new KernelError("EBADF", `${descriptor} is not an open file`);
  return file;
}

/** A path stands for a file that is opened for just this call. */
async function withFile<T>(
  session: Session,
  target: string,
  use: (file: OpenFile) => MaybePromise<T>,
): Promise<T> {
  if (/^\d+$/.test(target)) return use(openFile(session, target));
  await using file = await session.fs.open(session.path(target), { nonBlocking: true });
  return await use(file);
}

function readInBackground(session: Session, descriptor: string, length: number): void {
  const reading = openFile(session, descriptor).read(length, { nonBlocking: false });
  const report = (text: string): void => {
    session.backgroundReads--;
    session.announce(`[read ${descriptor}] ${text.replace(/\n$/, "")}\n`);
  };
  session.backgroundReads++;
  Promise.resolve(reading).then(
    (bytes) => report(textOf(bytes)),
    (error: unknown) => report(session.explain(error)),
  );
}

/** The command number says whether the argument is a buffer, and which way its bytes go. */
async function ioctl(file: OpenFile, command: number, value: number | undefined): Promise<string> {
  const { direction, size } = ioctlFields(command);
  if (direction === "none") return `${await file.ioctl(command, value)}`;
  const buffer = new Uint8Array(size);
  buffer.set(numberBytes(value ?? 0, Math.min(size, 4)));
  const result = await file.ioctl(command, buffer);
  return direction === "write" ? `${result}` : `${result}: ${hexBytes(buffer, " ")}`;
}

export const openFileCommands: Commands = {
  open: {
    usage: "PATH",
    summary: "open a device, and print its descriptor",
    async run({ session, args: [name = ""], print }) {
      const file = await session.fs.open(session.path(name), { nonBlocking: true });
      let descriptor = firstDescriptor;
      while (session.files.has(descriptor)) descriptor++;
      session.files.set(descriptor, file);
      print(`${descriptor}\n`);
    },
  },
  read: {
    usage: "[-xw] FD|PATH [COUNT]",
    summary: "read from a device; -x shows hex, -w waits for data in the background",
    async run({ session, args: [target = "", count = "4096"], flags, print }) {
      const length = numberArgument(count, longestRead);
      if (flags.has("w")) {
        readInBackground(session, target, length);
        return;
      }
      const bytes = await withFile(session, target, (file) => file.read(length));
      print(flags.has("x") ? `${hexBytes(bytes, " ")}\n` : bytes);
    },
  },
  write: {
    usage: "FD|PATH TEXT...",
    summary: "write text to a device, with no newline added; quote '\\r' and '\\xHH'",
    takesText: true,
    async run({ session, args: [target = "", ...words] }) {
      const bytes = unescape(words.join(" "));
      const taken = await withFile(session, target, (file) => file.write(bytes));
      if (taken < bytes.length)
        throw new KernelError("EAGAIN", `the device took ${taken} of ${bytes.length} bytes`);
    },
  },
  ioctl: {
    usage: "FD|PATH NUMBER [VALUE]",
    summary: "make an ioctl, and print its result and the bytes that it gave back",
    async run({ session, args: [target = "", number, value], print }) {
      const command = numberArgument(number, 0xffff_ffff);
      const argument = value === undefined ? undefined : numberArgument(value, 0xffff_ffff);
      print(`${await withFile(session, target, (file) => ioctl(file, command, argument))}\n`);
    },
  },
  close: {
    usage: "FD",
    summary: "close a device",
    candidates: (session) => [...session.files.keys()].map(String),
    async run({ session, args: [descriptor = ""] }) {
      const file = openFile(session, descriptor);
      session.files.delete(Number(descriptor));
      await file.close();
    },
  },
};
