/** `ENODEV`: the value has been revoked. `EBUSY`: `revokeNow` met a live guard. */
export class RevocableError extends Error {
  override readonly name = "RevocableError";
  readonly code: "ENODEV" | "EBUSY";

  constructor(code: "ENODEV" | "EBUSY", message: string) {
    super(message);
    this.code = code;
  }
}

export function revokedError(name: string): RevocableError {
  return new RevocableError("ENODEV", `${name} has been revoked`);
}
