// A curve against time with the steps under it, and the cursor that runs through both.
import { describeStep, stepKind } from "./clip.js";
import { clamp, html, line, set, svg } from "./dom.js";

// Heights, in hundredths of the strip.
const CURVE = { top: 4, bottom: 72 };
const STEP_TOPS = { left: 77, right: 89 };
const STEP_HEIGHT = 9;

// The lowest and highest value of the traces, so that two walks share one scale.
export function rangeOf(traces) {
  const values = traces.flatMap((trace) => trace.lines.flatMap((one) => [...one.values])).filter(Number.isFinite);
  const low = values.reduce((a, b) => Math.min(a, b), 0), high = values.reduce((a, b) => Math.max(a, b), 1);
  return [Math.floor(low), Math.ceil(high)];
}

function stepBar(step, jumpTo) {
  return svg("rect", {
    class: `bar ${stepKind(step)}`,
    x: step.fromS, width: step.time_s - step.fromS, y: STEP_TOPS[step.side] ?? STEP_TOPS.left, height: STEP_HEIGHT,
    onclick: () => jumpTo(step.time_s),
  }, svg("title", {}, describeStep(step)));
}

const amount = (value, unit) => `${Math.round(value)}${unit === "°" ? "" : " "}${unit}`.replace("-", "−");

// A walk that is longer than `windowS` scrolls.
export function createTimeline(clip, jumpTo, windowS) {
  const widthS = Math.min(clip.endS - clip.startS, windowS);
  const curves = svg("g"), cursor = svg("path", { class: "cursor" }), readout = html("span", { class: "readout" });
  const [highest, lowest] = [html("span"), html("span")];
  const surface = svg("rect", { class: "surface", x: clip.startS, width: clip.endS - clip.startS, height: 75 });
  const picture = svg("svg", { preserveAspectRatio: "none", role: "img", "aria-label": "The curve and the steps" },
    curves, surface, ...clip.steps.map((step) => stepBar(step, jumpTo)), cursor);
  let trace = null, leftS = clip.startS, dragging = false;

  function scrub(event) {
    const { left, width } = picture.getBoundingClientRect();
    if (dragging) jumpTo(leftS + (widthS * (event.clientX - left)) / width);
  }
  set(surface, {
    onpointerdown(event) {
      dragging = true;
      surface.setPointerCapture(event.pointerId);
      scrub(event);
    },
    onpointermove: scrub,
    onlostpointercapture: () => (dragging = false),
  });

  function show(label, [low, high]) {
    trace = clip.traces.find((one) => one.label === label);
    const height = (value) => CURVE.bottom - ((CURVE.bottom - CURVE.top) * (value - low)) / (high - low);
    const zero = svg("path", { class: "grid", d: line([[clip.startS, height(0)], [clip.endS, height(0)]]) });
    curves.replaceChildren(zero, ...(trace?.lines ?? []).map(({ side, values }) => svg("path", {
      class: `curve ${side}`,
      d: line(Array.from(values, (value, i) => [clip.startS + i / clip.rateHz, height(value)])),
    })));
    highest.textContent = trace ? amount(high, trace.unit) : "";
    lowest.textContent = trace ? amount(low, trace.unit) : "";
  }

  function draw(timeS) {
    if (!dragging) leftS = clamp(timeS - widthS / 2, clip.startS, clip.endS - widthS);
    set(picture, { viewBox: `${leftS} 0 ${widthS} 100` });
    set(cursor, { d: `M${timeS} 0V100` });
    readout.replaceChildren(...(trace?.lines ?? []).map(({ side, values }) => {
      const value = values[Math.round(clip.index(timeS))];
      const text = Number.isNaN(value) ? "–" : amount(value, trace.unit);
      return html("b", { class: side }, side in STEP_TOPS ? `${side} ${text}` : text);
    }));
  }

  const scale = html("div", { class: "scale" }, highest, lowest, html("span", {}, "left"), html("span", {}, "right"));
  return { element: html("div", { class: "timeline" }, scale, picture), readout, show, draw };
}
