// One walk, as clip.py packed it. Times are in seconds from the start of the recording, as in result.json.
import { clamp, known } from "./dom.js";

const MISSING = -32768;
const SAME_TIME_S = 0.002;
const USUAL_STEP_S = 0.6; // For a step whose start was not seen.

function unpack({ scale, base64 }) {
  const bytes = new DataView(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
  return Float32Array.from({ length: bytes.byteLength / 2 }, (_, i) => {
    const count = bytes.getInt16(2 * i, true);
    return count === MISSING ? NaN : count * scale;
  });
}

// The row at a fractional index of a flat [frame, column] array.
function between(values, frames, index) {
  const width = values.length / frames, before = Math.floor(index), share = index - before;
  const after = Math.min(before + 1, frames - 1);
  return Array.from({ length: width }, (_, column) => {
    const a = values[before * width + column], b = values[after * width + column];
    return Number.isNaN(a + b) ? (share < 0.5 ? a : b) : a + share * (b - a);
  });
}

export class Clip {
  constructor(packed) {
    this.frames = packed.frames;
    this.rateHz = packed.rate_hz;
    this.startS = packed.start_s;
    this.endS = this.startS + (this.frames - 1) / this.rateHz;
    this.bones = packed.bones;
    this.phases = packed.phases;
    this.note = packed.note;
    this.joints = unpack(packed.joints_m);
    this.camera = unpack(packed.camera_m);
    this.heading = unpack(packed.heading_rad);
    this.guessed = atob(packed.guessed);
    this.steps = packed.steps.map((step) => ({ ...step, fromS: step.time_s - (step.duration_s ?? USUAL_STEP_S) }));
    this.traces = packed.traces.map((trace) => ({
      ...trace, lines: trace.lines.map(({ side, values }) => ({ side, values: unpack(values) })),
    }));
  }

  index(timeS) {
    return clamp((timeS - this.startS) * this.rateHz, 0, this.frames - 1);
  }

  pose(timeS) {
    const index = this.index(timeS), flat = between(this.joints, this.frames, index), count = flat.length / 3;
    const [x, y] = between(this.camera, this.frames, index), [heading] = between(this.heading, this.frames, index);
    return {
      joints: Array.from({ length: count }, (_, joint) => flat.slice(3 * joint, 3 * joint + 3)),
      guessed: (joint) => this.guessed.charCodeAt(Math.round(index) * count + joint) === 1,
      camera: { x, y, heading },
    };
  }

  isSeen(timeS) {
    return this.pose(timeS).joints.some(known);
  }

  // A step lasts until the strike that ends it.
  stepAt(timeS) {
    return this.steps.find((step) => step.fromS < timeS && timeS <= step.time_s + SAME_TIME_S);
  }

  stepAfter(timeS) {
    return this.steps.find((step) => step.time_s > timeS + SAME_TIME_S);
  }

  stepBefore(timeS) {
    return this.steps.findLast((step) => step.time_s < timeS - SAME_TIME_S);
  }

  hasLanded(step, timeS) {
    return step.time_s <= timeS + SAME_TIME_S;
  }

  // From 0 at that foot's strike to 1 at its next. NaN outside a stride.
  cycleShare(side, timeS) {
    const end = this.steps.find((step) => step.side === side && !this.hasLanded(step, timeS));
    const share = end?.stride_time_s ? 1 - (end.time_s - timeS) / end.stride_time_s : NaN;
    return share > -0.01 ? Math.max(share, 0) : NaN;
  }

  // Two walks are played with this moment together.
  get firstStrikeS() {
    const used = this.steps.filter((step) => !step.reason);
    return (used.find((step) => step.side === "left") ?? used[0])?.time_s ?? this.startS;
  }
}

export const stepKind = (step) => `${step.side} ${step.reason ? "unused" : "used"}`;

export function describeStep(step) {
  const name = { left: "Left step", right: "Right step" }[step.side] ?? "Step";
  if (step.reason) return `${name}, not used: ${step.reason}`;
  const length = step.length_m !== null && `${Math.round(100 * step.length_m)} cm`;
  const duration = step.duration_s !== null && `${step.duration_s.toFixed(2)} s`;
  return [name, length, duration].filter(Boolean).join(", ");
}
