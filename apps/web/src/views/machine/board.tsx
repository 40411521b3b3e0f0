import { boards, type BoardDevice, type BoardName } from "@plugbus/catalogue";
import type { MachineDescription } from "@plugbus/machine-description";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { setBoard, switchOn } from "../../editing/edits.js";
import { isEntryOf } from "../../editing/entries.js";
import { withChanges } from "../../editing/write-back.js";
import { change } from "../../state/work.js";
import { Disclosure } from "../../widgets/disclosure.js";
import { CheckField, SelectField } from "../../widgets/fields.js";
import { capitalised } from "../../words.js";
import { ownerAt, Swatch } from "../owners.js";
import { FailureBadge } from "./card-row.js";
import { Jumpers } from "./jumpers.js";

interface Props {
  readonly description: MachineDescription;
}

function Device({ description, device }: Props & { device: BoardDevice }): JSX.Element {
  const index = description.isa.findIndex((entry) => isEntryOf(device, entry));
  const card = description.isa[index];
  const address = { section: "isa", index, logical: null } as const;
  if (!card && device.on) {
    return <li class="muted">{device.name}: a card or the firmware takes its place.</li>;
  }
  const isOn = card !== undefined && !card.skip;
  return (
    <li>
      <div class="row">
        <CheckField
          label={device.name}
          checked={isOn}
          onToggle={(on) =>
            change((now) =>
              on ? switchOn(now, device) : withChanges(now, [{ type: "skip", device: address }]),
            )
          }
        />
        {isOn && <FailureBadge {...address} />}
        <span class="row end">{isOn && <Swatch owner={ownerAt(description, address)} />}</span>
      </div>
      {isOn && <Jumpers address={address} card={card} />}
    </li>
  );
}

export function Board({ description }: Props): JSX.Element {
  const all = useMemo(boards, []);
  const { board = "at", isa } = description;
  const devices = all.find(({ name }) => name === board)?.devices ?? [];
  const on = isa.filter(({ origin, skip }) => origin === "onboard" && !skip);
  return (
    <div>
      <SelectField
        label="Kind of PC"
        class="inline spread"
        value={board}
        options={all.map(
          ({ name, title }) => [name, capitalised(title.replace(/^an? /, ""))] as const,
        )}
        onSelect={(name) => change((now) => setBoard(now, name as BoardName))}
      />
      {devices.length === 0 ? (
        <p class="muted">Ports, disks and video count only if you add them.</p>
      ) : (
        <Disclosure
          summary={`Its devices: ${on.map(({ label }) => label).join(", ") || "all off"}`}
        >
          <ul class="list board-devices">
            {devices.map((device) => (
              <Device key={device.name} description={description} device={device} />
            ))}
          </ul>
        </Disclosure>
      )}
    </div>
  );
}
