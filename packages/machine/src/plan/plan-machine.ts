import { setUpAdvice } from "@plugbus/catalogue";
import type { MachineDescription } from "@plugbus/machine-description";
import { isSameResource, overlaps, plainResource, type Resource } from "@plugbus/pnp-format";
import {
  describeContest,
  describeLostDefaults,
  describeResource,
  listed,
  VIDEO_AREA,
} from "@plugbus/resource-solver";
import { findConflicts } from "../survey/conflicts.js";
import { Platform } from "../survey/platform.js";
import { reservationsOfDevice, type OwnedReservation } from "../survey/types.js";
import { Adviser } from "./advice/suggestions.js";
import { assignmentOf } from "./allocation.js";
import { checklistItem, instructionOf, oneItemPerCard } from "./checklist.js";
import { checkLimits, findOutcome, type Outcome } from "./outcome.js";
import { findReasons, type Reason } from "./reasons.js";
import type {
  Cause,
  ContestedResource,
  MapEntry,
  Plan,
  PlannedDevice,
  PlanOptions,
} from "./types.js";

const KIND_ORDER = ["irq", "dma", "io", "mem"];

/**
 * Finds the best settings for everything in a machine, and says why any device is left out and
 * what would help. It learns the machine from a kernel with no drivers, and throws for what a boot
 * would refuse, or for more than 4096 devices or 8192 resources already held.
 */
export function planMachine(description: MachineDescription, given: PlanOptions = {}): Plan {
  const platform = Platform.trial(description, given.nvram);
  const options = { ...given, allocator: given.allocator ?? platform.allocator };
  const survey = platform.survey(description, options.quirks);
  checkLimits(survey);
  const outcome = findOutcome(survey, options);
  const { allocation, statuses } = outcome;
  const held = outcome.reservations.toSorted(
    (a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind) || a.start - b.start,
  );
  const entryOf = (wanted: OwnedReservation): number =>
    held.findIndex((other) => other.owner === wanted.owner && isSameResource(other, wanted));
  const causeOf = ({ explanation, devices, reservations }: Reason): Cause | null =>
    explanation
      ? {
          devices: devices.map((device) => survey.devices.indexOf(device)),
          entries: reservations.map(entryOf),
          shortage: explanation.shortage,
        }
      : null;

  const reasons = findReasons(outcome, options);
  const adviser =
    options.allocator === "first-fit" || options.suggestions === false
      ? null
      : new Adviser(description, platform, outcome, options);
  const settings = survey.devices.map((device, index) => {
    const assignment = assignmentOf(allocation, device);
    const resources = reservationsOfDevice({
      ...device,
      holds: assignment?.resources ?? device.holds,
    }).map(plainResource);
    const item = assignment ? checklistItem(description, device, index, assignment) : undefined;
    return { device, assignment, resources, item };
  });
  const setUp = setUpAdvice(
    description.board ?? "at",
    settings.flatMap(({ device: { card, label, ids, options, address }, resources }, index) => {
      if (statuses[index] !== "configured") return [];
      const place = { index, origin: card?.origin ?? address.section, entry: address.index };
      const { model, chip, jumpers } = card ?? {};
      return { ...place, label, model, chip, jumpers, ids, options, resources };
    }),
  );
  const devices = settings.map((setting, index): PlannedDevice => {
    const { device, assignment, resources, item } = setting;
    const { name, label, title, ids, address } = device;
    const status = statuses[index] ?? "off";
    const reason = reasons[index];
    const dosLine = setUp.dos.find((line) => line.device === index)?.text;
    return {
      name,
      entry: address.section === "isapnp" ? address.index : null,
      logical: address.logical,
      configured: status === "configured",
      set:
        address.section === "isa" || address.section === "eisa" ? null : (assignment?.set ?? null),
      resources,
      reason: reason?.text ?? null,
      status,
      label,
      title,
      ids,
      address,
      cause: reason ? causeOf(reason) : null,
      instruction: item ? instructionOf(item) : null,
      suggestions: reason && adviser && !device.exclusion ? adviser.suggest(device, reason) : [],
      blaster: dosLine?.startsWith("SET BLASTER=") ? dosLine : null,
    };
  });
  const isWell = statuses.every((status) => status === "configured" || status === "off");
  return {
    optimal: allocation.solution.optimal,
    solveMs: allocation.solveMs,
    devices,
    complete: isWell && outcome.faults.length + outcome.conflicts.length === 0,
    readPort: platform.readPort ?? null,
    map: mapOf(held, outcome),
    conflicts: outcome.conflicts.map((conflict) => ({
      text: describeContest(conflict),
      alias: conflict.alias,
      entries: conflict.rivals.map(entryOf),
    })),
    contested: contestedNow(outcome),
    checklist: oneItemPerCard(
      settings.flatMap(({ item }) => item ?? []),
      description,
    ),
    ...setUp,
    faults: outcome.faults,
    notes: notesOf(outcome, devices),
    warnings: [...outcome.warnings, ...videoWarnings(outcome)],
  };
}

/** What the plan costs, though every device in it works. */
function notesOf({ allocation }: Outcome, devices: readonly PlannedDevice[]): string[] {
  const hasIrq = (resources: readonly Resource[]): boolean =>
    resources.some(({ kind, size }) => kind === "irq" && size > 0);
  const losses = allocation.problem.devices.flatMap((request, at) => {
    const resources = allocation.solution.assignments[at]?.resources;
    if (!resources) return [];
    const losesIrq = hasIrq(allocation.movable[at]?.holds ?? []) && !hasIrq(resources);
    return [
      describeLostDefaults(request, resources) ?? [],
      losesIrq
        ? `${request.name} is left without an IRQ, so only programs that poll it can use it`
        : [],
    ].flat();
  });
  const blasters = devices.flatMap(({ blaster, label }) => (blaster ? label : []));
  return blasters.length > 1
    ? [
        ...losses,
        `DOS has one BLASTER variable, so of ${listed(blasters)}, keep only the line of the card that programs should use`,
      ]
    : losses;
}

function mapOf(held: readonly OwnedReservation[], { devices, conflicts }: Outcome): MapEntry[] {
  const inConflict = new Set(conflicts.flatMap(({ rivals }) => rivals));
  return held.map((reservation) => {
    const { kind, start, size, decode, holder, owner } = reservation;
    return {
      kind,
      start,
      size,
      holder,
      device: typeof owner === "string" ? null : devices.indexOf(owner),
      aliased: kind === "io" && decode === 10 && start + size <= 0x400,
      conflict: inConflict.has(reservation),
    };
  });
}

function contestedNow({ devices, reserved }: Outcome): ContestedResource[] {
  return findConflicts([...reserved, ...devices.flatMap(reservationsOfDevice)]).map((conflict) => ({
    resource: conflict.resource,
    devices: [
      ...new Set(
        conflict.rivals.flatMap(({ owner }) =>
          typeof owner === "string" ? [] : devices.indexOf(owner),
        ),
      ),
    ],
    holders: [...new Set(conflict.rivals.map(({ holder }) => holder))],
    text: describeContest(conflict),
  }));
}

/**
 * Warns of memory that the plan puts in the video area. A card that is there already gets no
 * warning, since it is most likely the video card.
 */
function videoWarnings({ allocation }: Outcome): string[] {
  return allocation.movable.flatMap((device) =>
    (assignmentOf(allocation, device)?.resources ?? [])
      .filter(
        (one) => overlaps(one, VIDEO_AREA) && !device.holds.some((own) => isSameResource(own, one)),
      )
      .map(
        (one) =>
          `${device.label} gets ${describeResource(one)}, where a video card has its memory or its BIOS`,
      ),
  );
}
