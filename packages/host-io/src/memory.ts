/** Physical memory. An address that nothing answers reads as 0xff. */
export interface MemoryIo {
  /** Returns a copy. */
  read(address: number, length: number): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
}
