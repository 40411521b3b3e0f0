import type { Attributes } from "../model/attributes.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Link, LinkState } from "../model/link.js";
import type { Model } from "../model/model.js";
import {
  directoryOf,
  union,
  type DirectoryNode,
  type FsNode,
  type LinkNode,
} from "../vfs/nodes.js";
import { attributeDirectory } from "./attribute-files.js";

const STATUS_TEXT: Partial<Record<LinkState, string>> = {
  stateless: "not tracked",
  "consumer-probe": "consumer probing",
  "supplier-unbind": "supplier unbinding",
};

const linkAttributes: Attributes<Link> = {
  status: { show: ({ state }) => STATUS_TEXT[state] ?? state },
  auto_remove_on: { show: ({ autoremove }) => (autoremove ? `${autoremove} unbind` : "never") },
};

function endName(device: DeviceNode): string {
  return `${device.subsystemName ?? ""}:${device.name}`;
}

function linkName({ supplier, consumer }: Link): string {
  return `${endName(supplier)}--${endName(consumer)}`;
}

function symlinkTo(link: Link): LinkNode {
  return { target: `/sys/devices/virtual/devlink/${linkName(link)}` };
}

function linkDirectory(link: Link): DirectoryNode {
  return union(
    attributeDirectory(linkAttributes, link),
    directoryOf({
      supplier: { target: `/sys${link.supplier.path}` },
      consumer: { target: `/sys${link.consumer.path}` },
      subsystem: { target: "/sys/class/devlink" },
    }),
  );
}

function allLinks(model: Model, toNode: (link: Link) => FsNode): DirectoryNode {
  return {
    *entries() {
      for (const device of model.devices()) {
        for (const link of device.supplierLinks?.toArray() ?? [])
          yield [linkName(link), toNode(link)];
      }
    },
  };
}

export function* deviceLinkEntries(device: DeviceNode): Iterable<[string, FsNode]> {
  for (const link of device.supplierLinks?.toArray() ?? [])
    yield [`supplier:${endName(link.supplier)}`, symlinkTo(link)];
  for (const link of device.consumerLinks?.toArray() ?? [])
    yield [`consumer:${endName(link.consumer)}`, symlinkTo(link)];
}

/** The part of /sys/devices/virtual that shows device links. */
export function virtualLinksDirectory(model: Model): DirectoryNode {
  return directoryOf({ devlink: allLinks(model, linkDirectory) });
}

/** The part of /sys/class that shows them. */
export function linkClassDirectory(model: Model): DirectoryNode {
  return directoryOf({ devlink: allLinks(model, symlinkTo) });
}
