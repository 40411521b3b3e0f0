const ERRNO = {
  EPERM: [1, "operation not permitted"],
  ENOENT: [2, "no such file or directory"],
  EINTR: [4, "interrupted"],
  EIO: [5, "input/output error"],
  ENXIO: [6, "no such device or address"],
  EBADF: [9, "the file is not open"],
  EAGAIN: [11, "try again"],
  ENOMEM: [12, "out of memory"],
  EACCES: [13, "permission denied"],
  EFAULT: [14, "bad address"],
  EBUSY: [16, "device or resource busy"],
  EEXIST: [17, "already exists"],
  ENODEV: [19, "no such device"],
  ENOTDIR: [20, "not a directory"],
  EISDIR: [21, "is a directory"],
  EINVAL: [22, "invalid argument"],
  ENOTTY: [25, "unknown ioctl"],
  EFBIG: [27, "file too large"],
  ENOSPC: [28, "no space left"],
  ESPIPE: [29, "illegal seek"],
  EROFS: [30, "read-only"],
  EPIPE: [32, "broken pipe"],
  ERANGE: [34, "out of range"],
  EDEADLK: [35, "this would wait for ever"],
  ENOSYS: [38, "not implemented"],
  ELOOP: [40, "too many levels of links"],
  ENODATA: [61, "no data"],
  EMSGSIZE: [90, "message too long"],
  EOPNOTSUPP: [95, "operation not supported"],
  ETIMEDOUT: [110, "timed out"],
  ENOMEDIUM: [123, "no medium found"],
  EPROBE_DEFER: [517, "probe deferred"],
} as const;

export type ErrorCode = keyof typeof ERRNO;

/** What an error is about, as data: the device, range, holder, path or parameter concerned. */
export type Evidence = Readonly<Record<string, unknown>>;

/** The error that every part of the kernel throws. Recognise it with {@link errorCode}. */
export class KernelError extends Error {
  override readonly name = "KernelError";
  readonly code: ErrorCode;
  /** Linux's number for the code, positive. */
  readonly errno: number;
  readonly evidence: Evidence;

  constructor(code: ErrorCode, message?: string, evidence: Evidence = {}, options?: ErrorOptions) {
    super(message ?? ERRNO[code][1], options);
    this.code = code;
    this.errno = ERRNO[code][0];
    this.evidence = evidence;
  }
}

/** The errno name of anything thrown, if it has one. It works across copies of this package. */
export function errorCode(error: unknown): ErrorCode | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" && Object.hasOwn(ERRNO, code) ? (code as ErrorCode) : undefined;
}

/** Anything thrown as a {@link KernelError}. What has no errno name becomes the cause of an `EIO`. */
export function toKernelError(error: unknown): KernelError {
  const code = errorCode(error);
  if (code && (error as Error).name === "KernelError") return error as KernelError;
  return new KernelError(code ?? "EIO", messageOf(error), {}, { cause: error });
}

export function messageOf(error: unknown): string {
  const { message } = (error ?? {}) as { message?: unknown };
  if (typeof message === "string") return message;
  try {
    return String(error);
  } catch {
    return "a value with no text was thrown";
  }
}

/** Timers and streams report an abort with an `AbortError`, and not with the signal's reason. */
export function isAbortError(error: unknown): boolean {
  return (error as Error | null | undefined)?.name === "AbortError";
}

/** The message of an error, unless it is only the standard text of its code. */
export function detailOf(error: KernelError): string | undefined {
  return error.message === ERRNO[error.code][1] ? undefined : error.message;
}

/** A teardown runs to its end whatever fails. This then reports all its failures as one error. */
export function throwTeardownErrors(subject: string, errors: readonly unknown[]): void {
  if (errors.length === 0) return;
  const shown = errors.slice(0, 5).map(messageOf);
  if (errors.length > shown.length) shown.push(`and ${errors.length - shown.length} more`);
  const message = `teardown of ${subject} finished with errors: ${shown.join("; ")}`;
  throw new KernelError("EIO", message, { errors }, { cause: errors[0] });
}
