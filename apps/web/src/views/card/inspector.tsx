import { annotateImage, type CardImage, type Finding, type ImageRegion } from "@plugbus/card-image";
import { hexDigits } from "@plugbus/pnp-format";
import { useSignal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { classes } from "../../widgets/classes.js";
import { Icon, IconButton } from "../../widgets/icon.js";
import { useSelectionInView } from "../../widgets/scrolling.js";

const ROW = 8;
/** A larger image is shown a page at a time. */
const PAGE = 1024;

interface InspectorProps {
  readonly image: CardImage;
  readonly findings: readonly Finding[];
  /** The offset of the selected byte. */
  readonly cursor: Signal<number>;
  /** Enter was pressed on a byte. */
  readonly onEdit: () => void;
}

function holds({ offset, end }: ImageRegion, at: number): boolean {
  return offset <= at && at < end;
}

function character(byte: number): string {
  return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·";
}

/** The bytes and the decoded tags side by side. Pointing at either, or selecting it, lights up both. */
export function Inspector({ image, findings, cursor, onEdit }: InspectorProps): JSX.Element {
  const { bytes } = image;
  const regions = useMemo(() => annotateImage(image), [image]);
  const pointer = useSignal(-1);
  const at = Math.min(cursor.value, bytes.length - 1);
  const selected = regions.find((region) => holds(region, at));
  const pointed = regions.find((region) => holds(region, pointer.value));
  const [hexBox, tagBox] = [useSelectionInView(at), useSelectionInView(at)];
  const first = at - (at % PAGE);
  const end = Math.min(first + PAGE, bytes.length);
  const faultAt = (offset: number): number => Math.min(offset, bytes.length - 1);
  const faulty = new Set(findings.map(({ offset }) => faultAt(offset)));

  function moveTo(event: KeyboardEvent, targets: Record<string, number | undefined>): void {
    const target = { ...targets, Home: 0, End: bytes.length - 1 }[event.key];
    if (event.key === "Enter") onEdit();
    else if (target === undefined) return;
    else if (target >= 0 && target < bytes.length) cursor.value = target;
    event.preventDefault();
  }

  function cell(offset: number): JSX.Element {
    const marks = classes(
      selected && holds(selected, offset) && "lit",
      pointed && holds(pointed, offset) && "pointed",
      faulty.has(offset) && "faulty",
    );
    return (
      <span
        key={offset}
        role="gridcell"
        id={`byte-${offset}`}
        class={marks}
        aria-selected={offset === at}
        aria-invalid={faulty.has(offset) || undefined}
        onClick={() => (cursor.value = offset)}
        onDblClick={onEdit}
        onPointerEnter={() => (pointer.value = offset)}
      >
        {hexDigits(bytes[offset] ?? 0, 2)}
      </span>
    );
  }

  const rows = Array.from({ length: Math.ceil((end - first) / ROW) }, (_, row) => {
    const start = first + row * ROW;
    const own = [...bytes.subarray(start, start + ROW)];
    return (
      <div key={start} role="row">
        <span role="rowheader">{hexDigits(start, 4)}</span>
        {own.map((_, column) => cell(start + column))}
        <span class="characters" aria-hidden="true">
          {own.map(character).join("")}
        </span>
      </div>
    );
  });

  return (
    <div class="inspector" onPointerLeave={() => (pointer.value = -1)}>
      <div
        ref={hexBox}
        class="hex"
        role="grid"
        aria-label="Bytes"
        tabIndex={0}
        aria-activedescendant={`byte-${at}`}
        onKeyDown={(event) =>
          moveTo(event, {
            ArrowLeft: at - 1,
            ArrowRight: at + 1,
            ArrowUp: at - ROW,
            ArrowDown: at + ROW,
          })
        }
      >
        {rows}
      </div>
      <div
        ref={tagBox}
        class="tags"
        role="listbox"
        aria-label="Decoded tags"
        tabIndex={0}
        aria-activedescendant={`tag-${selected?.offset ?? 0}`}
        onKeyDown={(event) =>
          moveTo(event, {
            ArrowUp: regions.find((region) => region.end === selected?.offset)?.offset,
            ArrowDown: selected?.end,
          })
        }
      >
        {regions
          .filter((region) => region.end > first && region.offset < end)
          .map((region) => (
            <div
              key={region.offset}
              role="option"
              id={`tag-${region.offset}`}
              class={classes(
                region === pointed && "pointed",
                region.tag?.type === "logical-device" && "opens",
              )}
              style={{ "--depth": region.depth }}
              aria-selected={region === selected}
              onClick={() => (cursor.value = region.offset)}
              onPointerEnter={() => (pointer.value = region.offset)}
            >
              {region.text}
              {findings
                .filter(({ offset }) => holds(region, faultAt(offset)))
                .map(({ message, severity }, index) => (
                  <span key={index} class={`fault ${severity}`}>
                    <Icon name="warning" /> {message}
                  </span>
                ))}
            </div>
          ))}
      </div>
      {bytes.length > PAGE && (
        <div class="row pages">
          <IconButton
            icon="back"
            label="Previous page"
            disabled={first === 0}
            onClick={() => (cursor.value = first - PAGE)}
          />
          Page {first / PAGE + 1} of {Math.ceil(bytes.length / PAGE)}
          <IconButton
            icon="forward"
            label="Next page"
            disabled={end === bytes.length}
            onClick={() => (cursor.value = end)}
          />
        </div>
      )}
    </div>
  );
}
