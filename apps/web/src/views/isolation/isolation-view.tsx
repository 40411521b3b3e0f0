import type { MachineDescription } from "@plugbus/machine-description";
import { decodeIdentifier, hex, identifierBit, printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Round } from "../../engine/isolation.js";
import { booted } from "../../state/results.js";
import { Badge, Empty } from "../../widgets/blocks.js";
import { SelectField } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { NoPnpCards } from "../card/card-view.js";
import { NotBooted } from "../kernel/kernel-view.js";
import { StaleNote } from "../notices.js";
import { ownerAt, Swatch } from "../owners.js";
import { BITS, fieldOf, storyOf, winnersOf } from "./story.js";

const STEP_MILLISECONDS = 160;

interface BitRowProps {
  readonly title: ComponentChildren;
  readonly values: readonly number[];
  readonly step: number;
  readonly droppedAt?: number | null;
  /** Bits are blank until their step is reached. */
  readonly hidesFuture?: boolean;
  readonly paint?: string;
}

function BitRow({
  title,
  values,
  step,
  droppedAt = null,
  hidesFuture,
  paint = "",
}: BitRowProps): JSX.Element {
  const isOut = droppedAt !== null && droppedAt <= step;
  function classOf(bit: number): string {
    const now = bit === step ? "now" : "";
    if (isOut && bit >= droppedAt) return bit === droppedAt ? `lost ${now}` : "asleep";
    return bit > step ? "" : `sent ${values[bit] === 1 ? paint : ""} ${now}`;
  }
  const sent = values.slice(0, (isOut ? droppedAt : step) + 1).join("");
  return (
    <li class="bit-row">
      <div class="row wrap">{title}</div>
      <div class="bits" role="img" aria-label={`Bits so far: ${sent}`}>
        {Array.from({ length: BITS / 8 }, (_, byte) => (
          <span key={byte} class="byte">
            {values.slice(byte * 8, byte * 8 + 8).map((value, place) => (
              <span key={place} class={classOf(byte * 8 + place)}>
                {hidesFuture && byte * 8 + place > step ? "·" : value}
              </span>
            ))}
          </span>
        ))}
      </div>
    </li>
  );
}

function Stepper({
  round,
  description,
}: {
  round: Round;
  description: MachineDescription;
}): JSX.Element {
  const position = useSignal(0);
  const isPlaying = useSignal(false);
  const last = round.bits.length - 1;
  const step = Math.min(position.value, last);
  const goTo = (bit: number): void => void ([position.value, isPlaying.value] = [bit, false]);
  useEffect(() => {
    if (!isPlaying.value) return;
    const timer = setInterval(() => {
      if (++position.value >= last) isPlaying.value = false;
    }, STEP_MILLISECONDS);
    return () => clearInterval(timer);
  }, [isPlaying.value]);

  function togglePlay(): void {
    if (step === last) position.value = 0;
    isPlaying.value = !isPlaying.value;
  }

  const drops = round.contenders.flatMap(({ droppedAt }) =>
    (droppedAt ?? 0) > step ? (droppedAt ?? []) : [],
  );
  const reads = round.bits[step]?.reads ?? [];
  return (
    <>
      <div class="row wrap stepper">
        <button type="button" class="primary" onClick={togglePlay}>
          {isPlaying.value ? "Pause" : "Play"}
        </button>
        <IconButton
          icon="back"
          label="Previous bit"
          disabled={step === 0}
          onClick={() => goTo(step - 1)}
        />
        <IconButton
          icon="forward"
          label="Next bit"
          disabled={step === last}
          onClick={() => goTo(step + 1)}
        />
        <input
          type="range"
          aria-label="Bit"
          min={1}
          max={last + 1}
          value={step + 1}
          onInput={(event) => goTo(event.currentTarget.valueAsNumber - 1)}
        />
        <button type="button" onClick={() => goTo(Math.min(last, ...drops))}>
          {drops.length > 0 ? "Next drop-out" : "To the end"}
        </button>
      </div>
      <div class="story" aria-live={isPlaying.value ? "off" : "polite"}>
        <div>
          <h3>
            Bit {step + 1} of {BITS} <span class="muted">· {fieldOf(step)}</span>
          </h3>
          <p>{storyOf(round, step)}</p>
        </div>
        <div class="mono">
          {reads.map((value, index) => (
            <p key={index}>
              inb {hex(round.readPort)} → {hex(value, 2)}
            </p>
          ))}
        </div>
      </div>
      <ul class="list bit-rows">
        <BitRow
          title={<b>What the kernel reads</b>}
          values={round.bits.map(({ value }) => value)}
          step={step}
          paint="driven"
          hidesFuture
        />
        {round.contenders.map((card) => {
          const { label, droppedAt } = card;
          const index = description.isapnp.findIndex((entry) => entry.label === label);
          const rom = description.isapnp[index]?.rom ?? new Uint8Array();
          const { id, serial } = decodeIdentifier(rom);
          const owner = ownerAt(description, { section: "isapnp", index });
          const hasWon = step === last && winnersOf(round).includes(card);
          const title = (
            <>
              <Swatch owner={owner} />
              <b>{printable(label)}</b>
              <span class="muted mono">
                {printable(id)} {hex(serial, 8)}
              </span>
              {droppedAt !== null && droppedAt <= step ? (
                <Badge tone="caution">dropped out at bit {droppedAt + 1}</Badge>
              ) : (
                <Badge tone="good">{hasWon ? "wins" : "still in"}</Badge>
              )}
            </>
          );
          const values = Array.from({ length: BITS }, (_, bit) => identifierBit(rom, bit));
          return <BitRow key={label} {...{ title, values, step, droppedAt }} paint={owner.paint} />;
        })}
      </ul>
    </>
  );
}

export function IsolationView(): JSX.Element {
  const chosen = useSignal(0);
  const outcome = booted.value;
  if (!outcome?.value) return <NotBooted />;
  const { description } = outcome.machine;
  const { rounds } = outcome.value;
  const index = Math.min(chosen.value, rounds.length - 1);
  const round = rounds[index];
  if (description.isapnp.length === 0) {
    return (
      <NoPnpCards>Add two or more, and watch the kernel tell them apart, bit by bit.</NoPnpCards>
    );
  }
  if (!round) {
    return (
      <Empty title="No card took part in isolation">
        <p>The cards were not plugged in at boot, or the kernel did not look for them.</p>
      </Empty>
    );
  }
  return (
    <div class="page stack tight">
      <StaleNote />
      <div class="verdict">
        <div>
          <h2>How the kernel told the cards apart</h2>
          <p class="muted">
            All cards send their 72-bit identifiers through one port at once. A card with a 0 that
            hears a 1 drops out, and the last one left gets a number. These are this boot's own port
            reads.
          </p>
        </div>
        <SelectField
          label="Round"
          class="inline"
          value={String(index)}
          options={rounds.map((_, at) => [String(at), `${at + 1} of ${rounds.length}`] as const)}
          onSelect={(at) => (chosen.value = Number(at))}
        />
      </div>
      <Stepper key={index} round={round} description={description} />
    </div>
  );
}
