// What things are called in front of a patient.

const TESTS = new Map([
  ["10mwt", "10-metre walk test"],
  ["tug", "Timed Up and Go"],
  ["", "One walk to the far line"],
  ["free walk", "Free walking, until Stop"],
]);
export const testName = (test) => TESTS.get(test) ?? test;
export const recordedName = (protocol) => (protocol ? testName(protocol) : "Walk");
export const trialName = (trial) => `Trial ${trial.number} · ${recordedName(trial.protocol)}`;

export const FIGURES = [
  { key: "speed_m_s", name: "Speed", unit: "m/s", scale: 1, digits: 2 },
  { key: "cadence_steps_min", name: "Cadence", unit: "steps/min", scale: 1, digits: 0 },
  { key: "step_length_m", name: "Step length", unit: "cm", scale: 100, digits: 0 },
  { key: "step_width_m", name: "Step width", unit: "cm", scale: 100, digits: 0 },
];
const amount = (value, { scale, digits }) => (Number.isFinite(value) ? (value * scale).toFixed(digits) : "–");
export const figure = (figures, f) => amount(figures[f.key], f);
export const interval = (ci95, f) => ci95[f.key]?.map((end) => amount(end, f)).join(" to ") ?? "";

const COMPARED = { step_length_m: "Step length", step_time_s: "Step time" };

// Its interval excludes zero, so both ends have the sign of the difference.
export function asymmetry({ key, percent, ci95 }) {
  const [least, most] = ci95.map(Math.abs).sort((a, b) => a - b).map((end) => end.toFixed(1));
  const size = Math.abs(percent).toFixed(1), side = percent > 0 ? "left" : "right";
  return `${COMPARED[key]} is ${size} % longer on the ${side} (${least} to ${most}).`;
}

export function testTime(result) {
  const seconds = result?.protocol?.time_s;
  return Number.isFinite(seconds) && result.protocol.valid !== false ? `${seconds.toFixed(1)} s` : "";
}

const STATES = new Map([
  ["streaming", ["good", "Working"]],
  ["starting", ["warn", "Starting"]],
  ["slow", ["warn", "Slow"]],
  ["no_bodies", ["bad", "Not tracking"]],
  ["silent", ["bad", "No signal"]],
]);
export function sensorState({ state, caution }) {
  if (state === "streaming" && caution) return ["warn", "Check it"];
  return STATES.get(state) ?? ["bad", "Stopped"];
}
