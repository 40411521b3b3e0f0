import { Kernel } from "@plugbus/driver-core";
import { expect, test } from "vitest";
import { installFirmwareReader, requestFirmware } from "../src/index.js";

test("a driver gets its own copy, at once or when the reader has it", async () => {
  const kernel = new Kernel();
  expect(() => requestFirmware(kernel, "now.bin")).toThrow("no source of firmware was given");
  const file = Uint8Array.of(1, 2);
  installFirmwareReader(
    kernel,
    (name) => ({ "now.bin": file, "a/b": Promise.resolve(file) })[name],
  );
  requestFirmware(kernel, "now.bin").fill(0);
  expect([...(await requestFirmware(kernel, "a/b"))]).toEqual([1, 2]);
  expect(() => requestFirmware(kernel, "other")).toThrow("the firmware other was not found");
});

test.each(["", "/a", "../a", "a/../../b", "a\\b", "c:a"])("the reader never sees %j", (name) => {
  const kernel = new Kernel();
  installFirmwareReader(kernel, () => Uint8Array.of(1));
  expect(() => requestFirmware(kernel, name)).toThrow("is no firmware name");
});
