import { stepOf, type Descriptor } from "@plugbus/pnp-format";
import { lastStart, narrowedTo } from "../rules/descriptors.js";

const MAX_VARIANTS = 32;

/**
 * The same set several times, with its ranges fixed at each combination of their starts. Ranges
 * that would make too many combinations stay open.
 */
export function variantsOf(descriptors: readonly Descriptor[]): (readonly Descriptor[])[] {
  let variants = [descriptors];
  descriptors.forEach((descriptor, index) => {
    if (descriptor.kind === "irq" || descriptor.kind === "dma") return;
    const step = stepOf(descriptor);
    if (step <= 0 || descriptor.size <= 0) return;
    const length = Math.floor((lastStart(descriptor) - descriptor.min) / step) + 1;
    if (length < 2 || length * variants.length > MAX_VARIANTS) return;
    const fixed = Array.from({ length }, (_, k) =>
      narrowedTo(descriptor, descriptor.min + k * step),
    );
    variants = variants.flatMap((variant) => fixed.map((range) => variant.with(index, range)));
  });
  return variants;
}
