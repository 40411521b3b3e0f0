import { synchronous, wrongResult } from "../base/callbacks.js";
import { KernelError } from "../base/errors.js";
import type {
  AddedAttributes,
  Attribute,
  Attributes,
  BinaryAttribute,
} from "../model/attributes.js";
import { Call } from "../scheduling/calls.js";
import type { Lifetime } from "../scope/lifetime.js";
import type { DirectoryNode, FileNode, FsNode } from "../vfs/nodes.js";

// Where these take a `scope`, that is the binding whose unbind must wait for a write in progress.

export function attributeFile<Owner>(
  attribute: Attribute<Owner>,
  owner: Owner,
  scope?: Lifetime,
): FileNode {
  const read = (): string => {
    checkNotSuspended(scope);
    const text: unknown = synchronous(attribute.show?.(owner), "show") ?? "";
    if (typeof text !== "string") throw wrongResult("show", "a string", text);
    return text === "" || text.endsWith("\n") ? text : `${text}\n`;
  };
  const write = (bytes: Uint8Array): unknown =>
    store(scope, () =>
      attribute.store?.(owner, new TextDecoder().decode(bytes).replace(/\n$/, "")),
    );
  return {
    mode: attribute.mode,
    ...(attribute.show && { read }),
    ...(attribute.store && { write }),
  };
}

function binaryFile<Owner>(
  attribute: BinaryAttribute<Owner>,
  owner: Owner,
  scope: Lifetime | undefined,
): FileNode {
  const { size, mode } = attribute;
  const read = ({ offset, length } = { offset: 0, length: size }): Uint8Array => {
    checkNotSuspended(scope);
    return attribute.read?.(owner, offset, length) as Uint8Array;
  };
  const write = (bytes: Uint8Array, offset = 0): unknown =>
    store(scope, () => attribute.write?.(owner, bytes, offset));
  return { size, mode, ...(attribute.read && { read }), ...(attribute.write && { write }) };
}

function store(scope: Lifetime | undefined, write: () => unknown): unknown {
  if (!scope) return write();
  checkNotSuspended(scope);
  return scope.runtime.calls.run(new Call(scope, "store", "write to an attribute"), write);
}

/** A read of an attribute cannot wait for the resume, so reads and writes both fail. */
function checkNotSuspended(scope: Lifetime | undefined): void {
  if (!scope?.suspended || scope.runtime.calls.isInside(scope)) return;
  throw new KernelError("EAGAIN", `${scope.name} is suspended`, { device: scope.name });
}

function isVisible<Owner>(attribute: Pick<Attribute<Owner>, "visible">, owner: Owner): boolean {
  return synchronous(attribute.visible?.(owner), "visible") ?? true;
}

export function attributeDirectory<Owner>(
  attributes: Attributes<Owner> | undefined,
  owner: Owner,
  scope?: Lifetime,
): DirectoryNode {
  return {
    *entries(): Iterable<[string, FsNode]> {
      for (const [name, entry] of Object.entries(attributes ?? {})) {
        if ("group" in entry) {
          yield [name, attributeDirectory(entry.group, owner, scope)];
        } else if ("binary" in entry) {
          if (isVisible(entry.binary, owner)) yield [name, binaryFile(entry.binary, owner, scope)];
        } else if (isVisible(entry, owner)) {
          yield [name, attributeFile(entry, owner, scope)];
        }
      }
    },
  };
}

export function addedDirectories<Owner>(
  added: Iterable<AddedAttributes<Owner>> | undefined,
  owner: Owner,
): DirectoryNode[] {
  return Array.from(added ?? [], ({ attributes, scope }) =>
    attributeDirectory(attributes, owner, scope),
  );
}
