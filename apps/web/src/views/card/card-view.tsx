import { checkImage, fileBytesOf, imageToYaml, romOf, type CardImage } from "@plugbus/card-image";
import { hex, hexDigits, printable, readCard } from "@plugbus/pnp-format";
import type { InputProblem } from "@plugbus/text-input";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { cardSources, imageOfYaml, withImage } from "../../project/card-images.js";
import { textIn, withTextIn } from "../../project/files.js";
import { problemsOf, type Project } from "../../project/project.js";
import { dialog, inspectedCard } from "../../state/navigation.js";
import { attempt, change, good, project, type } from "../../state/work.js";
import { Empty, Remarks } from "../../widgets/blocks.js";
import { CodeEditor } from "../../widgets/code-editor.js";
import { download } from "../../widgets/download.js";
import { SelectField, TextField } from "../../widgets/fields.js";
import { Icon } from "../../widgets/icon.js";
import { Tabs } from "../../widgets/tabs.js";
import { capitalised, count, fileStem } from "../../words.js";
import { StaleNote } from "../notices.js";
import { Health } from "./health.js";
import { Inspector } from "./inspector.js";

const FROM_CATALOGUE =
  "The catalogue has only this card's ids and options. These bytes are made from them, so do not write them to a real card";

interface CardProps {
  readonly image: CardImage;
  readonly index: number;
  readonly label: string;
}

export function NoPnpCards({ children }: { children: string }): JSX.Element {
  return (
    <Empty title="No Plug and Play cards">
      <p>{children}</p>
      <button type="button" class="primary" onClick={() => (dialog.value = "add")}>
        Add a card
      </button>
    </Empty>
  );
}

function CardYaml({ image, index, label }: CardProps): JSX.Element {
  const original = useMemo(() => imageToYaml(image), [image]);
  const text = textIn(project.value, "drafts", label) ?? original;
  const problems = useMemo((): readonly InputProblem[] => {
    try {
      imageOfYaml(text);
      return [];
    } catch (error) {
      return problemsOf(error);
    }
  }, [text]);
  const withDraft = (now: Project, typed: string): Project =>
    withTextIn(now, "drafts", label, typed === original ? undefined : typed);
  const canWrite = text !== original && problems.length === 0;
  const write = (now: Project): Project =>
    withImage(withDraft(now, original), index, imageOfYaml(text));
  return (
    <div class="stack tight card-yaml">
      <CodeEditor
        label="the card"
        text={text}
        problems={problems}
        ownsHistory
        onInput={(typed) => type((now) => withDraft(now, typed))}
      />
      <div class="row wrap">
        <button
          type="button"
          class="primary"
          aria-disabled={!canWrite}
          onClick={() => canWrite && change(write, "Wrote the card's EEPROM.")}
        >
          Write to the card
        </button>
        {text !== original && (
          <>
            <button type="button" onClick={() => type((now) => withDraft(now, original))}>
              Discard the draft
            </button>
            <p class="muted">This draft is saved with your work, but is not on the card yet.</p>
          </>
        )}
      </div>
    </div>
  );
}

function CardEditor({ image, index, label }: CardProps): JSX.Element {
  const hasDraft = textIn(project.value, "drafts", label) !== undefined;
  const mode = useSignal<"bytes" | "yaml">(hasDraft ? "yaml" : "bytes");
  const cursor = useSignal(0);
  const byteField = useRef<HTMLDivElement>(null);
  const findings = useMemo(() => checkImage(image), [image]);
  const at = Math.min(cursor.value, image.bytes.length - 1);

  function setByte(text: string): string | undefined {
    if (!/^(?:0x)?[\da-f]{1,2}$/i.test(text)) return "expected two hex digits, such as 3f";
    const bytes = image.bytes.with(at, parseInt(text, 16));
    return attempt((now) => withImage(now, index, { ...image, bytes }));
  }

  return (
    <>
      <Health
        image={image}
        findings={findings}
        onShow={(offset) => {
          [cursor.value, mode.value] = [offset, "bytes"];
          byteField.current?.scrollIntoView();
        }}
        onReplace={(next, done) => change((now) => withImage(now, index, next), done)}
      />
      <Tabs
        label="How to edit the card"
        class="segmented"
        tabs={[
          ["bytes", "Bytes and tags"],
          ["yaml", "Edit as YAML"],
        ]}
        selected={mode.value}
        onSelect={(key) => (mode.value = key)}
      >
        {mode.value === "yaml" ? (
          <CardYaml image={image} index={index} label={label} />
        ) : (
          <div class="stack tight">
            <div ref={byteField} class="row wrap">
              <TextField
                key={at}
                label={`Byte ${hex(at, 2)}`}
                class="mono inline byte"
                value={hexDigits(image.bytes[at] ?? 0, 2)}
                onCommit={setByte}
              />
              <p class="muted">Select a byte or a tag. Type a new value here to change the card.</p>
            </div>
            <Inspector
              image={image}
              findings={findings}
              cursor={cursor}
              onEdit={() => byteField.current?.querySelector("input")?.select()}
            />
          </div>
        )}
      </Tabs>
    </>
  );
}

export function CardView(): JSX.Element {
  const machine = good.value;
  const sources = useMemo(() => (machine ? cardSources(machine.project) : []), [machine]);
  const labels = machine?.description.isapnp.map(({ label }) => label) ?? [];
  const index = Math.max(0, labels.indexOf(inspectedCard.value ?? ""));
  const [label, source] = [labels[index], sources[index]];
  if (label === undefined || !source) {
    return (
      <NoPnpCards>
        Add one, or drop an EEPROM dump on the page, to see its bytes and tags.
      </NoPnpCards>
    );
  }
  const { image, file, key, notes = [] } = source;
  const { id, serial, name } = readCard(romOf(image));
  const stem = fileStem(label, "card");
  const facts = [id, `serial ${hex(serial, 8)}`, count(image.bytes.length, "byte"), file];
  return (
    <div class="page stack tight">
      <StaleNote />
      <div class="verdict">
        <div>
          <h2>{printable(name || id)}</h2>
          <p class="muted">{printable(facts.filter(Boolean).join(" · "))}</p>
        </div>
        <div class="row wrap">
          <SelectField
            label="Card"
            class="inline"
            value={label}
            options={labels.map((own) => [own, printable(own)] as const)}
            onSelect={(chosen) => (inspectedCard.value = chosen)}
          />
          <button
            type="button"
            aria-label="Download .bin"
            onClick={() => download({ name: `${stem}.bin`, content: fileBytesOf(image) })}
          >
            <Icon name="download" />
            .bin
          </button>
          <button
            type="button"
            aria-label="Download .yaml"
            onClick={() => download({ name: `${stem}.yaml`, content: imageToYaml(image) })}
          >
            <Icon name="download" />
            .yaml
          </button>
        </div>
      </div>
      <Remarks
        tone="caution"
        phrases={key === "model" ? [FROM_CATALOGUE] : notes.map(capitalised)}
      />
      <CardEditor key={label} image={image} index={index} label={label} />
    </div>
  );
}
