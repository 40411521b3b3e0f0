import type { UserProgram } from "@plugbus/lab";
import { Option } from "commander";

export interface DriverFlag {
  readonly driver?: readonly string[] | undefined;
}

export function driverOption(): Option {
  const help = "load your own drivers and chips from TypeScript or JavaScript; may be repeated";
  return new Option("--driver <file>", help).argParser((file, files: string[] | undefined) => [
    ...(files ?? []),
    file,
  ]);
}

/** The loader is large, so it is imported only if there is a file to load. */
export async function loadDrivers({ driver }: DriverFlag): Promise<UserProgram> {
  if (!driver) return { modules: [], chips: [] };
  return (await import("./load.js")).loadUserCode(driver);
}
