export interface AdpcmState {
  level: number;
  step: number;
  /** The next byte is a plain sample, which the codes then start from. */
  awaitsReference: boolean;
}

/** By the samples in a byte: the width of each code from the top bit down, and their scale. */
const LAYOUTS = {
  2: { widths: [4, 4], scale: 0 },
  3: { widths: [3, 3, 2], scale: 0 },
  4: { widths: [2, 2, 2, 2], scale: 2 },
} as const;
const LARGEST_STEP = 3;

/** Expands Creative's ADPCM to 8-bit samples. A code is a sign and a magnitude. */
export function decodeAdpcm(state: AdpcmState, bytes: Uint8Array, packing: 2 | 3 | 4): Uint8Array {
  const { widths, scale } = LAYOUTS[packing];
  const samples: number[] = [];
  for (const byte of bytes) {
    if (state.awaitsReference) {
      Object.assign(state, { level: byte, step: 0, awaitsReference: false });
      samples.push(byte);
      continue;
    }
    let shift = 8;
    for (const width of widths) {
      shift -= width;
      const sign = 1 << (width - 1);
      const magnitude = (byte >> shift) & (sign - 1);
      const change = magnitude << (state.step + scale);
      const level = state.level + ((byte >> shift) & sign ? -change : change);
      state.level = Math.min(Math.max(level, 0), 0xff);
      if (magnitude >= 2 * width - 3) state.step = Math.min(state.step + 1, LARGEST_STEP);
      else if (magnitude === 0) state.step = Math.max(state.step - 1, 0);
      samples.push(state.level);
    }
  }
  return Uint8Array.from(samples);
}
