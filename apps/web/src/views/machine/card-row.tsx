import type { MachineDescription } from "@plugbus/machine-description";
import { printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { removeCard, rename, setKeys } from "../../editing/edits.js";
import type { CardAddress } from "../../editing/entries.js";
import { isPlanning, planned } from "../../state/results.js";
import { attempt, change } from "../../state/work.js";
import { Badge } from "../../widgets/blocks.js";
import { TextField } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { isFailure, STATUS_WORDS } from "../map/problems.js";
import { ownerAt, Swatch } from "../owners.js";

interface RowProps {
  readonly description: MachineDescription;
  readonly address: CardAddress;
  readonly label: string;
  readonly what: string;
  /** The key that keeps it out of the machine, if one does. */
  readonly outBy?: string | false;
  readonly tools?: ComponentChildren;
  /** Shown with the field for its name. */
  readonly details?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function FailureBadge({ section, index }: CardAddress): JSX.Element | null {
  const devices = isPlanning.value ? [] : (planned.value?.value?.present.devices ?? []);
  const failed = devices.find(
    (device) =>
      device.address.section === section && device.address.index === index && isFailure(device),
  );
  return failed ? <Badge tone="bad">{STATUS_WORDS[failed.status]}</Badge> : null;
}

export function CardRow(props: RowProps): JSX.Element {
  const { description, address, label, outBy } = props;
  const name = printable(label);
  const showsDetails = useSignal(false);
  return (
    <li class="card-row">
      <Swatch owner={ownerAt(description, address)} />
      <div class="card-title">
        <h3>{name}</h3>
        <FailureBadge {...address} />
        {outBy && (
          <button
            type="button"
            class="link"
            onClick={() => change((now) => setKeys(now, address, { [outBy]: undefined }))}
          >
            Not plugged in: fit it
          </button>
        )}
      </div>
      <div class="row tight">
        {props.tools}
        <IconButton
          icon="pencil"
          label={`Name and details of ${name}`}
          expanded={showsDetails.value}
          onClick={() => (showsDetails.value = !showsDetails.value)}
        />
        <IconButton
          icon="close"
          label={`Take out ${name}`}
          onClick={() => {
            showsDetails.value = false;
            change((now) => removeCard(now, address), `Took out ${name}.`);
          }}
        />
      </div>
      <p class="muted">{printable(props.what)}</p>
      {showsDetails.value && (
        <div class="card-controls card-details">
          {address.section !== "eisa" && (
            <TextField
              label="Name"
              owner={name}
              value={label}
              onCommit={(typed) => attempt((now) => rename(now, address, typed))}
            />
          )}
          {props.details}
        </div>
      )}
      <div class="card-controls">{props.children}</div>
    </li>
  );
}
