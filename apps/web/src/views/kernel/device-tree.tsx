import type { DeviceInfo } from "@plugbus/driver-core";
import { formatResource, printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { KernelState } from "../../engine/live-machine.js";
import { Badge } from "../../widgets/blocks.js";
import { perform, writeTo } from "./commands.js";

interface Props {
  readonly state: KernelState;
  readonly onBrowse: (path: string) => void;
}

function Details({ state, device, onBrowse }: Props & { device: DeviceInfo }): JSX.Element {
  const { name, bus, driver, path, error } = device;
  const summary = state.devices.find((other) => other.path === path);
  const drivers = state.drivers.get(bus ?? "") ?? [];
  const chosen = useSignal("");
  const bind = (): void =>
    writeTo(
      `/sys/bus/${bus ?? ""}/${chosen.value ? `drivers/${chosen.value}/bind` : "drivers_probe"}`,
      name,
    );
  return (
    <div class="device-details">
      {summary && (
        <p class="mono muted">
          {[`${summary.bus} bus`, ...summary.ids, ...summary.resources.map(formatResource)].join(
            " · ",
          )}
        </p>
      )}
      {driver === null && (error ?? summary?.problem) && (
        <p class="refusal">{error ?? summary?.problem}</p>
      )}
      <div class="row wrap">
        {bus !== null && (
          <button
            type="button"
            onClick={() =>
              driver ? writeTo(`/sys/bus/${bus}/drivers/${driver}/unbind`, name) : bind()
            }
          >
            {driver ? "Unbind" : "Bind"}
          </button>
        )}
        {bus !== null && !driver && (
          <select
            aria-label="Driver to bind"
            onChange={(event) => (chosen.value = event.currentTarget.value)}
            value={chosen.value}
          >
            <option value="">any driver</option>
            {drivers.map((own) => (
              <option key={own}>{own}</option>
            ))}
          </select>
        )}
        <button type="button" onClick={() => onBrowse(`/sys${path}`)}>
          Show in /sys
        </button>
        {bus !== null && (
          <button
            type="button"
            title="Adds a device that is linked to this one, and whose probe is deferred while this one has no driver"
            onClick={() => void perform({ type: "add-consumer", bus, name })}
          >
            Add a consumer
          </button>
        )}
      </div>
    </div>
  );
}

export function DeviceTree({ state, onBrowse }: Props): JSX.Element {
  const opened = useSignal<string | null>(null);
  const nodesOf = (path: string): string[] =>
    state.tree.flatMap(({ parent, node }) => (parent === path && node !== null ? node : []));
  // A device that is only a node in /dev is shown on its parent's line.
  const shown = state.tree.filter(({ node, parent }) => node === null || parent === null);
  return (
    <ul class="list tree">
      {shown.map((device) => {
        const { name, path, depth, driver, deferred, suppliers, consumers } = device;
        const summary = state.devices.find((other) => other.path === path);
        const isOpen = opened.value === path;
        return (
          <li
            key={path}
            class={isOpen ? "opened" : ""}
            style={{ "--depth": depth }}
            data-device={name}
          >
            <div class="tree-line">
              <button
                type="button"
                class="tree-name"
                aria-expanded={isOpen}
                onClick={() => (opened.value = isOpen ? null : path)}
              >
                <b class="mono">{printable(name)}</b>{" "}
                <span class="muted">{printable(state.titles.get(path) ?? "")}</span>
              </button>
              <div class="tree-facts">
                {driver !== null && <Badge tone="good">{driver}</Badge>}
                {summary && driver === null && deferred === null && (
                  <Badge tone={summary.problem === null ? "plain" : "bad"}>
                    {summary.problem === null ? "no driver" : "failed"}
                  </Badge>
                )}
                {deferred !== null && (
                  <Badge tone="caution">deferred{deferred && `: ${deferred}`}</Badge>
                )}
                {suppliers.map((link) => (
                  <Badge key={link.path}>
                    needs {link.name} ({link.state})
                  </Badge>
                ))}
                {consumers.map((link) => (
                  <Badge key={link.path}>supplies {link.name}</Badge>
                ))}
                {nodesOf(path).map((node) => (
                  <button
                    key={node}
                    type="button"
                    class="node"
                    aria-label={`Open ${node}`}
                    title={`Open ${node}`}
                    onClick={() => void perform({ type: "open", path: node })}
                  >
                    {node}
                  </button>
                ))}
              </div>
            </div>
            {isOpen && <Details state={state} device={device} onBrowse={onBrowse} />}
          </li>
        );
      })}
    </ul>
  );
}
