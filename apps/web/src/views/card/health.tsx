import {
  fixChecksums,
  isDamaged,
  type CardImage,
  type Finding,
  type Repair,
} from "@plugbus/card-image";
import { hex } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { engineWorker } from "../../engine/background.js";
import { complain } from "../../state/notices.js";
import { Callout } from "../../widgets/blocks.js";
import { FirstFew } from "../../widgets/first-few.js";
import { messageOf } from "../../words.js";

const VERDICTS: Record<Repair["verdict"], string> = {
  undamaged: "There is nothing to repair.",
  likely: "One repair explains the damage far better than any other.",
  unsure: "No repair is certain: an 8-bit checksum cannot tell these apart.",
  failed: "The damage is more than a few flipped bits.",
};

const repairer = engineWorker();

interface HealthProps {
  readonly image: CardImage;
  readonly findings: readonly Finding[];
  readonly onShow: (offset: number) => void;
  readonly onReplace: (image: CardImage, done: string) => void;
}

function Repairs({
  repair,
  onReplace,
}: Pick<HealthProps, "onReplace"> & { repair: Repair }): JSX.Element {
  const candidates = repair.candidates.slice(0, repair.verdict === "likely" ? 1 : undefined);
  return (
    <div class="stack tight">
      <p>{VERDICTS[repair.verdict]}</p>
      {candidates.map(({ image, changes, probability }, index) => (
        <div key={index} class="row wrap repair">
          <ul class="grow">
            {changes.map(({ offset, from, to, after }) => (
              <li key={offset}>
                <b class="mono">
                  {hex(offset)}: {hex(from, 2)} → {hex(to, 2)}
                </b>
                , which gives {after}
              </li>
            ))}
          </ul>
          <span>{Math.min(99, Math.round(probability * 100))}% likely</span>
          <button
            type="button"
            class={index === 0 ? "primary" : ""}
            onClick={() => onReplace(image, "Repaired the image.")}
          >
            Apply this repair
          </button>
        </div>
      ))}
    </div>
  );
}

/** What is wrong with an image, and the ways to put it right. */
export function Health({ image, findings, onShow, onReplace }: HealthProps): JSX.Element {
  const repair = useSignal<Repair | "searching" | null>(null);
  useLayoutEffect(() => {
    repair.value = null;
    return () => repairer.abandon();
  }, [image]);

  if (findings.length === 0) {
    return (
      <Callout tone="good">
        <p>No faults: both checksums hold, and every tag is well formed.</p>
      </Callout>
    );
  }

  function search(): void {
    repair.value = "searching";
    repairer.run("repair", image).then(
      (found) => (repair.value = found),
      (error: unknown) => {
        repair.value = null;
        complain("The search failed", messageOf(error));
      },
    );
  }

  const damaged = isDamaged(findings);
  const hasBadSum = findings.some(({ code }) => code.endsWith("checksum"));
  return (
    <Callout tone={damaged ? "bad" : "caution"}>
      <div class="stack tight grow">
        <ul aria-label="Faults">
          <FirstFew few={3}>
            {findings.map(({ offset, message, severity }, index) => (
              <li key={index}>
                <b>{severity === "damage" ? "Damage" : "Warning"}</b> at{" "}
                <button type="button" class="link mono" onClick={() => onShow(offset)}>
                  {hex(offset)}
                </button>
                : {message}.
              </li>
            ))}
          </FirstFew>
        </ul>
        {(damaged || hasBadSum) && (
          <div class="row wrap">
            <button
              type="button"
              aria-disabled={repair.value !== null}
              onClick={() => repair.value ?? search()}
            >
              {repair.value === "searching" ? "Searching…" : "Look for flipped bits"}
            </button>
            {hasBadSum && (
              <button
                type="button"
                onClick={() => onReplace(fixChecksums(image).image, "Recomputed the checksums.")}
              >
                The bytes are right: fix the checksums
              </button>
            )}
          </div>
        )}
        {repair.value && repair.value !== "searching" && (
          <Repairs repair={repair.value} onReplace={onReplace} />
        )}
      </div>
    </Callout>
  );
}
