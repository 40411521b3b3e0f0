// The fields that say where a card is set now.
import { choicesAt, describeChoice, type Jumper } from "@plugbus/catalogue";
import type { JumperedCardEntry } from "@plugbus/machine-description";
import { printable, type DeviceOptions, type Resource } from "@plugbus/pnp-format";
import { slotHas } from "@plugbus/resource-solver";
import type { JSX } from "preact";
import { move, readRanges, setJumper } from "../../editing/edits.js";
import type { CardAddress } from "../../editing/entries.js";
import { nearestSetting, placesByPosition } from "../../editing/linked-settings.js";
import { KINDS, ofKind, written } from "../../editing/write-back.js";
import { attempt, change } from "../../state/work.js";
import { classes } from "../../widgets/classes.js";
import { SelectField, TextField } from "../../widgets/fields.js";
import { capitalised } from "../../words.js";

const SLOT_LINES = { irq: [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15], dma: [0, 1, 2, 3, 5, 6, 7] };
export const KIND_TITLES = { io: "Ports", mem: "Memory", irq: "IRQ", dma: "DMA" };

export interface SettingProps {
  readonly address: CardAddress;
  readonly card: Pick<JumperedCardEntry, "label" | "resources" | "jumpers" | "slot"> & {
    readonly settings?: DeviceOptions | undefined;
  };
}

export function fitsSlot(slot: 8 | 16 | undefined, resource: Resource): boolean {
  return slotHas(slot === 8 ? "8-bit" : undefined, resource);
}

/** "Ports", or "Ports 2" among several. A number after IRQ or DMA would read as a line. */
export function fieldTitle(kind: Resource["kind"], nth: number, count: number): string {
  const title = KIND_TITLES[kind];
  if (kind === "io" || kind === "mem") return count > 1 ? `${title} ${nth + 1}` : title;
  return nth === 0 ? title : `${["Second", "Third"][nth - 1] ?? `${nth + 1}th`} ${title}`;
}

/** One field for each jumper of a model that has a choice. */
function ModelJumpers(props: SettingProps & { jumpers: readonly Jumper[] }): JSX.Element {
  const { address, card, jumpers } = props;
  const present = choicesAt(jumpers, card.resources) ?? [];
  const fields = jumpers.map((jumper, at) => {
    const now = present[at] ?? [];
    const choices = jumper.choices.filter(
      (choice) =>
        choice === now ||
        (choice.every((resource) => fitsSlot(card.slot, resource)) &&
          !(jumper.followsBase && now.length > 0 && choice.length > 0)),
    );
    if (jumper.choices.length < 2) return null;
    const guess = jumper.assumed ? [["", "not known"] as const] : [];
    return (
      <SelectField
        key={jumper.name}
        label={printable(capitalised(jumper.title))}
        owner={card.label}
        class="mono"
        value={jumper.assumed ? "" : describeChoice(now)}
        options={[...guess, ...choices.map(describeChoice)]}
        onSelect={(value) => {
          const choice = choices.find((own) => describeChoice(own) === value) ?? now;
          change((project) => setJumper(project, address.index, at, choice));
        }}
      />
    );
  });
  return <>{fields}</>;
}

/** One field for each resource. The others follow where the card's settings tie them to it. */
function ListedSettings(props: SettingProps & { settings: DeviceOptions }): JSX.Element {
  const { address, card, settings } = props;
  const fields = KINDS.flatMap((kind) => {
    const places = placesByPosition(settings, kind);
    return ofKind(card.resources, kind).map((held, nth, { length }) => {
      const offered = (places[nth] ?? []).filter((place) => fitsSlot(card.slot, place));
      const choices = [held, ...offered].sort((a, b) => a.start - b.start);
      return (
        <SelectField
          key={`${kind}${nth}`}
          label={fieldTitle(kind, nth, length)}
          owner={card.label}
          class="mono"
          value={written(held)}
          options={[...new Set(choices.map(written))]}
          onSelect={(value) => {
            const wanted = choices.find((own) => written(own) === value) ?? held;
            const resources = nearestSetting(settings, card.resources, wanted, nth);
            if (resources) change((project) => move(project, address, resources));
          }}
        />
      );
    });
  });
  return <>{fields}</>;
}

function withKind(
  held: readonly Resource[],
  kind: Resource["kind"],
  own: readonly Resource[],
): Resource[] {
  return KINDS.flatMap((other) => (other === kind ? own : ofKind(held, other)));
}

function RangesField({ address, card, kind }: SettingProps & { kind: "io" | "mem" }): JSX.Element {
  const held = ofKind(card.resources, kind);
  const example = kind === "io" ? "0x300-0x31f" : "C800h-CBFFh";
  function read(text: string): Resource[] {
    const typed = text.split(/\s*[,;]\s*/).filter(Boolean);
    return readRanges(kind, typed).map((range, nth) => {
      if (range.size > 1 || typed[nth]?.includes("-")) return range;
      // A lone address moves a range without changing its length.
      const size = held[nth]?.size;
      if (size) return { ...range, size };
      throw new Error(`give the first and the last address, such as ${example}`);
    });
  }
  return (
    <TextField
      label={KIND_TITLES[kind]}
      owner={card.label}
      class={classes(
        "mono ranges-field",
        (kind === "mem" ? held.length > 0 : held.length > 1) && "wide",
      )}
      value={held.map(written).join(", ")}
      placeholder="none"
      onCommit={(text) =>
        attempt((project) => move(project, address, withKind(card.resources, kind, read(text))))
      }
    />
  );
}

interface LineProps extends SettingProps {
  readonly kind: "irq" | "dma";
  readonly nth: number;
}

function LineField({ address, card, kind, nth }: LineProps): JSX.Element {
  const held = ofKind(card.resources, kind);
  const usual = SLOT_LINES[kind].filter((start) => fitsSlot(card.slot, { kind, start, size: 1 }));
  const start = held[nth]?.start;
  const lines = [...new Set([...usual, start ?? []].flat())].sort((a, b) => a - b);
  const titleOf = (line: number): string => (kind === "irq" && line === 9 ? "2/9" : `${line}`);
  return (
    <SelectField
      label={fieldTitle(kind, nth, held.length)}
      owner={card.label}
      class="mono"
      value={String(start ?? "")}
      options={[["", "none"], ...lines.map((line) => [`${line}`, titleOf(line)] as const)]}
      onSelect={(value) => {
        const own = held.toSpliced(nth, 1, { kind, start: Number(value), size: value ? 1 : 0 });
        change((project) => move(project, address, withKind(card.resources, kind, own)));
      }}
    />
  );
}

/** For a card whose jumpers nobody has listed: any value may be given. */
function FreeSettings(props: SettingProps): JSX.Element {
  const lineFields = (["irq", "dma"] as const).flatMap((kind) => {
    const { length } = ofKind(props.card.resources, kind);
    // Many cards take two lines or channels, and few take more.
    return Array.from({ length: Math.max(length, Math.min(length + 1, 2)) }, (_, nth) => (
      <LineField key={`${kind}${nth}`} {...props} kind={kind} nth={nth} />
    ));
  });
  return (
    <>
      <RangesField {...props} kind="io" />
      <RangesField {...props} kind="mem" />
      {lineFields}
    </>
  );
}

export function Jumpers(props: SettingProps): JSX.Element {
  const { jumpers, settings } = props.card;
  return (
    <div class="jumpers">
      {jumpers ? (
        <ModelJumpers {...props} jumpers={jumpers} />
      ) : settings?.priorities.length ? (
        <ListedSettings {...props} settings={settings} />
      ) : (
        <FreeSettings {...props} />
      )}
    </div>
  );
}
