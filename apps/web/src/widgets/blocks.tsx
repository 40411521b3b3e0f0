import { printable } from "@plugbus/pnp-format";
import type { ComponentChildren, JSX } from "preact";
import { FirstFew } from "./first-few.js";
import { Icon, type IconName } from "./icon.js";

export type Tone = "good" | "bad" | "caution" | "plain";

const TONE_ICONS: Record<Tone, IconName> = {
  good: "check",
  bad: "warning",
  caution: "warning",
  plain: "wait",
};

interface SectionProps {
  readonly title: string;
  readonly note?: ComponentChildren;
  /** At the end of the heading's line. */
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Section({ title, note, tools, children }: SectionProps): JSX.Element {
  return (
    <section class="section" aria-label={title}>
      <div class="section-head">
        <h2>{title}</h2>
        {note && <p class="muted">{note}</p>}
        {tools && <div class="row end">{tools}</div>}
      </div>
      {children}
    </section>
  );
}

export function Callout({
  tone,
  children,
}: {
  tone: Tone;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`callout ${tone}`}>
      <Icon name={TONE_ICONS[tone]} />
      <div class="callout-body">{children}</div>
    </div>
  );
}

/** A sentence from the libraries. No line breaks at the hyphen of a range. */
export function Phrase({ children }: { children: string }): JSX.Element {
  const parts = printable(children).split(/(0x[\da-f]{1,8}-0x[\da-f]{1,8})/);
  return (
    <>
      {parts.map((part, at) =>
        at % 2 === 0 ? (
          part
        ) : (
          <span key={at} class="range">
            {part}
          </span>
        ),
      )}
    </>
  );
}

export function Remarks({
  tone,
  phrases,
}: {
  tone: Tone;
  phrases: readonly string[];
}): JSX.Element | null {
  if (phrases.length === 0) return null;
  return (
    <Callout tone={tone}>
      <ul class="remarks">
        <FirstFew few={2}>
          {phrases.map((phrase, index) => (
            <li key={index}>
              <Phrase>{phrase}</Phrase>.
            </li>
          ))}
        </FirstFew>
      </ul>
    </Callout>
  );
}

export function Empty({
  title,
  children,
}: {
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="empty">
      <Icon name="chip" />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Badge({
  tone = "plain",
  children,
}: {
  tone?: Tone;
  children: ComponentChildren;
}): JSX.Element {
  return <span class={`badge ${tone}`}>{children}</span>;
}
