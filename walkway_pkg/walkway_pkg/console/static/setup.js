// Set up: calibration, a tile per sensor, and the plan of the walkway.
import { $, action, ask, change, html, say, sentence, svg } from "./page.js";
import { sensorState } from "./words.js";

const tiles = new Map(), walkers = svg("g");
const RUNNING = {
  markers: ["Looking for the markers…", "Keep the walkway clear."],
  walker: ["Walk up and down now", "One person, along the whole walkway and from side to side, for 30 seconds."],
};
const MISFITS = { clock_step: "Its clock has stepped", sensor_moved: "It has been moved" };
const adopt = html("button", { id: "adopt", class: "primary", hidden: "" }, "Adopt the correction");

export function buildSetup() {
  $("by-walker").before(adopt);
  adopt.onclick = action(() => ask("/api/calibrate", { method: "adopt" }));
  for (const method of Object.keys(RUNNING)) $(`by-${method}`).onclick = action(() => ask("/api/calibrate", { method }));
}

export function drawSetup(live) {
  const { running, failure, method, misfits, can_adopt: canAdopt } = live.calibration;
  const [title, text] = RUNNING[running] ?? calibrationWords(live);
  const usable = method !== null && !misfits.length && live.sensors.every((sensor) => sensor.fit.level !== "bad");
  say($("calibration-title"), title);
  say($("calibration-text"), text);
  $("calibration-text").className = failure && !running ? "bad" : "soft";
  $("by-markers").classList.toggle("primary", !usable && !canAdopt);
  adopt.hidden = !canAdopt || Boolean(running);
  $("by-markers").disabled = $("by-walker").disabled = Boolean(running);
  $("to-record").hidden = !usable || Boolean(running);
  for (const sensor of live.sensors) drawTile(sensor, misfits.find((misfit) => misfit.sensor?.toLowerCase() === sensor.name));
  const places = live.people.map((person) => person.joints_m[0]).filter((joint) => joint.every(Number.isFinite));
  walkers.replaceChildren(...places.map(([x, y]) => svg("circle", { class: "walker", cx: 100 * x, cy: -100 * y, r: 16 })));
}

function calibrationWords({ calibration: { failure, method, created, notes, misfits, can_adopt: canAdopt }, sensors }) {
  if (failure) return ["Calibration failed", sentence(failure)];
  if (misfits.length) return ["A sensor no longer fits", misfitWords(misfits, canAdopt)];
  if (method === null) return ["Not calibrated yet", "Lay out the markers, or have someone ready to walk."];
  const doubtful = sensors.filter((sensor) => sensor.fit.level === "bad").map((sensor) => sensor.name);
  if (doubtful.length) return ["Calibrate again", `No good fit for ${doubtful.join(", ")}.`];
  const when = new Date(created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const how = method === "walker" ? "By walking" : method.startsWith("markers") ? "With markers" : "From a file";
  const caveats = method === "walker" ? ["the start line is unknown, so tests count from where the patient stands", ...notes] : [];
  return ["Calibrated", `${how}${created ? `, ${when}` : ""}. Calibrate again if a sensor was moved.${caveats.map((text) => ` ${sentence(text)}.`).join("")}`];
}

function misfitWords(misfits, canAdopt) {
  const next = canAdopt ? "Recorded trials are corrected, but live figures are not. Adopt the correction to keep it, or calibrate again."
    : "Walk the whole walkway once more, or calibrate again.";
  return `${misfits.map((misfit) => `${sentence(misfit.message)}. `).join("")}${next}`;
}

function tileOf(name) {
  if (!tiles.has(name)) {
    const parts = { image: html("img", { alt: `Depth image of ${name}`, hidden: "" }), chip: html("span") };
    for (const line of ["numbers", "fit", "advice"]) parts[line] = html("p", { class: "soft" });
    parts.root = $("tiles").appendChild(html("div", {}, html("div", { class: "frame" }, parts.image, parts.chip),
      html("h3", {}, name), parts.numbers, parts.fit, parts.advice));
    tiles.set(name, parts);
  }
  return tiles.get(name);
}

function drawTile(sensor, misfit) {
  const tile = tileOf(sensor.name), [level, word] = sensorState(sensor);
  const rate = sensor.rate_hz ? Math.round(sensor.rate_hz) : "–";
  const clock = sensor.offset_ms === null ? "–" : Math.round(sensor.offset_ms);
  change(tile.root, { class: `card tile ${level}` });
  say(change(tile.chip, { class: `chip ${level}` }), word);
  say(tile.numbers, `${rate} Hz · clock ${clock} ms`);
  const fit = misfit ? { level: "bad", text: MISFITS[misfit.code] ?? "It disagrees with the others" } : sensor.fit;
  say(change(tile.fit, { class: fit.level }), fit.text);
  say(tile.advice, level === "good" ? "" : sentence(sensor.text));
}

export async function refreshPictures() {
  await Promise.all([...tiles].map(async ([name, { image }]) => {
    const next = html("img", { alt: image.alt, src: `/sensors/${encodeURIComponent(name)}.jpg?${Date.now()}` });
    if (await next.decode().then(() => true, () => false)) image.replaceWith((tiles.get(name).image = next));
    else image.hidden = true;
  }));
}

export function drawPlan({ walkway: { length_m: length, width_m: width }, views, walked, out_of_view: outOfView }) {
  const point = ([x, y]) => [100 * x, -100 * y], places = views.map((view) => point(view.corners_m[0]));
  const strip = (kind) => ([from, to]) =>
    svg("rect", { class: kind, x: 100 * from, y: -50 * width, width: 100 * (to - from), height: 100 * width });
  const [xs, ys] = [[0, 100 * length, ...places.map((p) => p[0])], [-50 * width - 25, 50 * width + 25, ...places.map((p) => p[1])]];
  const left = Math.min(...xs) - 110, top = Math.min(...ys) - 60;
  const metres = Array.from({ length: Math.floor(length / 2) + 1 }, (_, i) => 2 * i);
  change($("plan"), { viewBox: `${left} ${top} ${Math.max(...xs) + 110 - left} ${Math.max(...ys) + 60 - top}` });
  $("plan").replaceChildren(
    strip("floor")([0, length]),
    ...views.map((view) => svg("polygon", { class: "view", points: view.corners_m.map(point).join(" ") })),
    ...walked.seen.map(strip("seen")), ...walked.blind.map(strip("blind")),
    ...metres.map((x) => svg("text", { x: 100 * x, y: 50 * width + 26 }, x ? `${x} m` : "Start")),
    ...places.flatMap(([x, y], i) =>
      [svg("circle", { cx: x, cy: y, r: 10 }), svg("text", { x, y: y + (y > 0 ? 36 : -20) }, views[i].sensor)]),
    walkers,
  );
  const list = (spans) => spans.map(([from, to]) => `${from.toFixed(1)} to ${to.toFixed(1)} m`).join(", ");
  const found = walked.blind.length ? `The feet were lost from ${list(walked.blind)}.`
    : walked.seen.length ? `The feet were measured from ${list(walked.seen)}.` : "";
  const outside = outOfView.length ? `No sensor points at ${list(outOfView)}.` : "";
  say($("plan-text"), `Walk the whole length alone to find blind spots. ${found} ${outside}`);
}
