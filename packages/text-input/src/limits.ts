/** Bounds on what is read. Each is far above real use; past it the input is refused. */
export const inputLimits = {
  /** Bytes in one file. */
  fileSize: 1_048_576,
  /** Mappings and lists inside one another. */
  yamlDepth: 32,
  /** Uses of `*name` in one file. */
  yamlAliases: 1000,
  /** Values in one file, counting what its aliases stand for. */
  yamlValues: 100_000,
} as const;
