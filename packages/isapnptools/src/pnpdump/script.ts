import { descriptorOfTag, hex, printable } from "@plugbus/pnp-format";
import type { Descriptor, LogicalDevice, Tag } from "@plugbus/pnp-format";
import { comment } from "../conf/statements.js";
import { deviceLabel } from "../text/identity.js";
import type { ChosenValue, DeviceChoice } from "./choose.js";
import type { FoundCard } from "./scan.js";

const FAILED = "#!/bin/sh\nisa-pnp-config-failed\n";

const PREAMBLE = `#!/bin/bash
# Made by plugbus pnpdump. Each block describes one device, then runs the first script found for it.
prefixes="/etc/pnp/config-scripts/isa /usr/share/pnp/config-scripts/isa"

pnp_isa_configure() {
    local candidate folder
    for candidate in "\${dev_ids[@]}"; do
        for folder in $prefixes; do
            [ -r "$folder/$candidate" ] || continue
            source "$folder/$candidate"
            return
        done
    done
    return 1
}
`;

/** The shell script of --script. Without settings for any device, it only reports the failure. */
export function writeScript(
  cards: readonly FoundCard[],
  choices: readonly (readonly DeviceChoice[])[] = [],
): string {
  if (!choices.flat().some((choice) => "values" in choice)) return FAILED;
  const blocks = cards.flatMap((card, at) =>
    card.devices.map((device, logical) => {
      const choice = choices[at]?.[logical] ?? { reason: "" };
      if ("values" in choice) return deviceBlock(card, device, choice.values);
      return `${comment(`${deviceLabel(card, logical, device.name)} is left out: ${choice.reason}.`)}\n`;
    }),
  );
  return [PREAMBLE, ...blocks, ""].join("\n");
}

/** An id's letters run from @ to DEL, so they include backquotes, brackets and bars. */
function shellWord(id: string): string {
  return /^[\w@]+$/.test(id) ? id : `'${printable(id)}'`;
}

function deviceBlock(
  card: FoundCard,
  device: LogicalDevice,
  values: ReadonlyMap<number, ChosenValue>,
): string {
  const lines = [
    "unset irq irq_flags dma dma_flags io_start io_len io_flags",
    "unset mem_start mem_len mem_flags dev_ids",
    `board_id=${shellWord(card.id)}`,
  ];
  let [ids, position] = [0, 0];
  for (const { tag } of device.tags) {
    if (tag.type === "logical-device" || tag.type === "compatible-id") {
      lines.push(`dev_ids[${ids++}]=${shellWord(tag.id)}`);
    }
    const descriptor = descriptorOfTag(tag);
    const value = descriptor && values.get(position++);
    if (value) lines.push(assignments(tag, descriptor, value).join(" ; "));
  }
  return `${lines.join("\n")}\npnp_isa_configure\n`;
}

function assignments(tag: Tag, descriptor: Descriptor, { start, index }: ChosenValue): string[] {
  const set = (array: string, value: string | number): string => `${array}[${index}]=${value}`;
  switch (descriptor.kind) {
    case "irq":
    case "dma":
      return [
        set(descriptor.kind, start),
        set(`${descriptor.kind}_flags`, hex(descriptor.flags, 2)),
      ];
    case "io": {
      const [length, flags] =
        tag.type === "io"
          ? [`${descriptor.size}`.padEnd(2), hex(tag.flags, 2)]
          : [descriptor.size, "FIXED_IO"];
      return [set("io_start", hex(start, 4)), set("io_len", length), set("io_flags", flags)];
    }
    case "mem":
      return [
        set("mem_start", hex(start, 4)),
        set("mem_len", descriptor.size),
        set("mem_flags", hex(descriptor.flags, 4)),
      ];
  }
}
