import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A FAT file system in a temporary file, which only mtools and fsck.fat look into. */
export class FatImage implements Disposable {
  readonly #folder = mkdtempSync(join(tmpdir(), "plugbus-fat-"));
  readonly #file = join(this.#folder, "disk.img");

  /** `geometry` is mformat's arguments for the size. */
  format(geometry: readonly string[], files: Readonly<Record<string, Buffer>>): void {
    this.#run("mformat", ["-C", "-i", this.#file, ...geometry, "::"]);
    for (const [name, contents] of Object.entries(files)) {
      this.#run("mcopy", ["-i", this.#file, "-", `::${name}`], contents);
    }
  }

  get bytes(): Uint8Array {
    return readFileSync(this.#file);
  }

  set bytes(bytes: Uint8Array) {
    writeFileSync(this.#file, bytes);
  }

  read(name: string): Buffer {
    return this.#run("mcopy", ["-i", this.#file, `::${name}`, "-"]);
  }

  /** Throws if the file system has any fault. */
  fsck(): void {
    this.#run("fsck.fat", ["-n", this.#file]);
  }

  [Symbol.dispose](): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #run(command: string, args: readonly string[], input?: Buffer): Buffer {
    const env = { ...process.env, PATH: `${process.env.PATH ?? ""}:/usr/sbin:/sbin` };
    try {
      return execFileSync(command, args, { env, stdio: "pipe", ...(input && { input }) });
    } catch (cause) {
      const { code, message, stdout } = cause as NodeJS.ErrnoException & { stdout?: Buffer };
      const problem =
        code === "ENOENT" ? "it needs mtools and dosfstools" : `${message}\n${String(stdout)}`;
      throw new Error(`${command} failed: ${problem}`, { cause });
    }
  }
}
