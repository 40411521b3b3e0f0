import { formatResource, type Resource } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { Badge } from "../../widgets/blocks.js";
import { BOARD, ownerAt, ownerOfEntry, RESERVED, Swatch } from "../owners.js";
import type { Scene } from "./pictures.js";
import { isFailure, shortName, STATUS_WORDS } from "./problems.js";

function Resources({ list }: { list: readonly (Resource & { aliased?: boolean })[] }): JSX.Element {
  return (
    <div class="resources">
      {list.map((held, index) => (
        <span key={index}>
          {formatResource(held)}
          {held.aliased && <span class="aliased"> (aliased)</span>}{" "}
        </span>
      ))}
    </div>
  );
}

export function OwnerTable({ description, plan }: Omit<Scene, "problems">): JSX.Element {
  const others = [
    { owner: RESERVED, name: "Reserved" },
    { owner: BOARD, name: "System board" },
  ];
  return (
    <table class="owners">
      <thead>
        <tr>
          <th scope="col">Device</th>
          <th scope="col">Holds</th>
        </tr>
      </thead>
      <tbody>
        {plan.devices.map((device, index) => (
          <tr key={index}>
            <th scope="row">
              <div class="row start">
                <Swatch owner={ownerAt(description, device.address)} />
                <div>
                  {shortName(device)}{" "}
                  {!device.configured && (
                    <Badge tone={isFailure(device) ? "bad" : "plain"}>
                      {STATUS_WORDS[device.status]}
                    </Badge>
                  )}
                  <p class="muted">
                    {device.ids[0] ? `${device.name} · ${device.ids[0]}` : device.title}
                  </p>
                </div>
              </div>
            </th>
            <td>
              <Resources list={plan.map.filter((entry) => entry.device === index)} />
            </td>
          </tr>
        ))}
        {others.map(({ owner, name }) => {
          const held = plan.map.filter((entry) => ownerOfEntry(description, plan, entry) === owner);
          return (
            held.length > 0 && (
              <tr key={name}>
                <th scope="row">
                  <div class="row">
                    <Swatch owner={owner} />
                    {name}
                  </div>
                </th>
                <td>
                  <Resources list={held} />
                </td>
              </tr>
            )
          );
        })}
      </tbody>
    </table>
  );
}
