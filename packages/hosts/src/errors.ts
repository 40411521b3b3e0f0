/** A host that cannot be opened, has stopped answering, or lacks what was asked of it. */
export class HostError extends Error {
  override readonly name = "HostError";
  /** EIO means that the hardware is lost: every later use of the host throws the same error. */
  readonly code: "EIO" | "ENOENT" | "EINVAL" | "EOPNOTSUPP";

  constructor(code: HostError["code"], message: string) {
    super(message);
    this.code = code;
  }
}

export function systemCode(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}

/** Node's message for a failed system call, without the code before it and the call after it. */
export function systemMessage(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Runs a system call on a file, and names the file if the call fails. */
export function onFile<Result>(path: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const code = systemCode(error) === "ENOENT" ? "ENOENT" : "EIO";
    throw new HostError(code, `${path}: ${systemMessage(error)}`);
  }
}
