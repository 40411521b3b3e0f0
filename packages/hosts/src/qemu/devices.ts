import type { DeviceInfo } from "@plugbus/virtual-pc";
import { HostError } from "../errors.js";
import type { DescribedDevice } from "./described.js";
import { ata, floppy } from "./models/disks.js";
import type { Action, Model } from "./models/model.js";
import { ne2000, parallel, uart } from "./models/ports.js";
import { fm, soundBlaster } from "./models/sound.js";
import type { QemuSetup } from "./setup.js";

/** By the names of the virtual PC's chips. */
const MODELS = new Map<string | undefined, Model>([
  ["uart", uart],
  ["parallel", parallel],
  ["ne2000", ne2000],
  ["floppy", floppy],
  ["ata", ata],
  ["sb", soundBlaster],
  ["sb16", soundBlaster],
  ["opl2", fm],
  ["opl3", fm],
]);

/** The devices that QEMU is given, and the names of those that it cannot be given. */
export class QemuDevices {
  readonly warnings: string[] = [];
  readonly #placed: { device: DescribedDevice; actions: Map<string, Action> }[] = [];

  constructor(described: readonly DescribedDevice[], setup: QemuSetup) {
    // A Sound Blaster's FM chip can stand in for a separate one, but not the other way round.
    const isFm = ({ model }: DescribedDevice): number => Number(MODELS.get(model) === fm);
    for (const device of described.toSorted((one, other) => isFm(one) - isFm(other))) {
      const { name, model } = device;
      const placed = MODELS.get(model)?.(device, setup) ?? "it has no model for it";
      const title = model === undefined ? name : `${name} (${model})`;
      if (typeof placed === "string") {
        this.warnings.push(`QEMU leaves out ${title}: ${placed}`);
        continue;
      }
      for (const part of placed.lacks ?? []) {
        this.warnings.push(`QEMU leaves out a part of ${title}: it has no model for ${part}`);
      }
      this.#placed.push({ device, actions: new Map(Object.entries(placed.actions ?? {})) });
    }
  }

  list(): DeviceInfo[] {
    return this.#placed.map(({ device: { name, card, model, resources }, actions }) => ({
      name,
      card,
      model,
      resources,
      actions: [...actions].map(([name, { usage }]) => ({ name, usage })),
    }));
  }

  /** `name` is that of a device or of its card. */
  act(name: string, actionName: string, args: readonly string[]): string {
    const found = this.#placed.filter(({ device }) => device.name === name || device.card === name);
    if (found.length === 0) {
      const known = this.#placed.map(({ device }) => device.name).join(", ") || "none";
      throw new HostError("ENOENT", `QEMU has no device "${name}"; it has ${known}`);
    }
    const actions = new Map(found.flatMap((each) => [...each.actions]));
    const action = actions.get(actionName);
    if (!action) {
      const known = [...actions.keys()].join(", ") || "none";
      throw new HostError(
        "EINVAL",
        `${name} has no action "${actionName}" in QEMU; it has ${known}`,
      );
    }
    if ((args.length === 0) !== (action.usage === "")) {
      throw new HostError("EINVAL", `usage: ${actionName} ${action.usage}`.trimEnd());
    }
    return action.run(args);
  }
}
