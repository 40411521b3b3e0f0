// Which package may import which. Within a group, a package sees only those listed before it.
const common = [
  "host-io",
  "pnp-format",
  "resource-solver",
  "text-input",
  "card-image",
  "catalogue",
  "machine-description",
];
const kernel = [
  "revocable",
  "driver-core",
  "pc-resources",
  "miscdevice",
  "auxiliary-bus",
  "isa-bus",
  "eisa-bus",
  "pnp-core",
  "isapnp-protocol",
  "pnpbios-protocol",
  "acpi-protocol",
  "isapnptools",
  "sample-drivers",
];
const hardware = ["virtual-chips", "virtual-pc", "v86-cards"];

const groups = [
  { members: common, below: [] },
  { members: kernel, below: ["host-io", "pnp-format", "resource-solver"] },
  { members: hardware, below: common },
  { members: ["hosts"], below: [...common, ...hardware] },
  { members: ["machine"], below: [...common, ...kernel, ...hardware] },
  { members: ["lab"], below: [...common, ...kernel, ...hardware, "machine"] },
];

// These know nothing of PCs, so that they serve as a plugin kernel on their own.
const generic = ["revocable", "driver-core", "miscdevice", "auxiliary-bus"];

const outsideLibraries = {
  "text-input": ["yaml", "zod"],
  "card-image": ["zod"],
  "machine-description": ["zod"],
  hosts: [
    "node:child_process",
    "node:crypto",
    "node:fs",
    "node:os",
    "node:path",
    "node:tty",
    "node:zlib",
  ],
  machine: ["@noble/hashes"],
  lab: ["@jridgewell/trace-mapping", "typescript"],
};

/** For each folder in packages/, the module names that its src/ may import. */
export const allowedImports = Object.fromEntries(
  groups.flatMap(({ members, below }) =>
    members.map((name, position) => {
      const siblings = [...below, ...members.slice(0, position)].filter(
        (other) => !generic.includes(name) || generic.includes(other),
      );
      return [
        name,
        [...siblings.map((other) => `@plugbus/${other}`), ...(outsideLibraries[name] ?? [])],
      ];
    }),
  ),
);

/** The folders of driver-core/src from the bottom up. Each may import only those before it. */
export const driverCoreLayers = [
  "base",
  "vfs",
  "time",
  "scheduling",
  "scope",
  "model",
  "operations",
  "power",
  "modules",
  "platform",
  "character",
  "views",
];
