// The walkway seen from the side and above, in centimetres, with people and their footprints.
import { $, action, ask, change, say, svg } from "./page.js";

const HEAD = 3, SLANT = 0.55, RISE = 0.7;
const project = ([x, y, z = 0]) => [100 * (x + SLANT * y), -100 * (z + RISE * y)];
const path = (points) => "M" + points.map((point) => project(point).map((v) => v.toFixed(1))).join("L");
const known = (joint) => joint.every(Number.isFinite);
const prints = svg("g"), crowd = svg("g"), figures = new Map();
let bones = [], people = [];

export function buildStage(layout) {
  const { length_m: length, width_m: width } = layout.walkway, half = Math.max(width / 2, 0.5);
  const across = (x, kind) => svg("path", { class: kind, d: path([[x, -half], [x, half]]) });
  const label = (x, text) => {
    const [left, top] = project([x, -half]);
    return svg("text", { x: left, y: top + 26 }, text);
  };
  const metres = Array.from({ length: Math.ceil(length - 0.6) - 1 }, (_, i) => i + 1);
  const floor = path([[0, -half], [length, -half], [length, half], [0, half]]);
  bones = layout.bones;
  change($("stage"), { viewBox: `${-70 - 55 * half} ${-205 - 70 * half} ${100 * length + 170 + 110 * half} ${245 + 140 * half}` });
  $("stage").replaceChildren(
    svg("path", { class: "floor", d: floor }),
    ...metres.flatMap((x) => [across(x, "tick"), label(x, `${x} m`)]),
    across(0, "line"), label(0, "Start"), across(length, "line"), label(length, `${length} m`), prints, crowd,
  );
}

export function drawStage(live, caption) {
  people = live.people;
  prints.replaceChildren(...live.steps.map(footprint));
  for (const [id, group] of figures) {
    if (!live.people.some((person) => person.id === id) && figures.delete(id)) group.remove();
  }
  const chosen = live.people.some((person) => person.id === live.patient), several = live.people.length > 1;
  for (const person of live.people) {
    const isPatient = person.id === live.patient;
    drawPerson(person, isPatient || !several ? "" : chosen ? "other" : "candidate", isPatient ? "Patient" : "");
  }
  const asking = several && !chosen;
  $("stage-text").classList.toggle("ask", asking);
  const count = ["Nobody in view", "One person in view"][live.people.length] ?? `${live.people.length} people in view`;
  say($("stage-text"), caption || (asking ? `${count}: tap the patient` : count));
}

function footprint({ position_m: [x, y], heading_rad: heading, side, used, provisional }) {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  const outline = Array.from({ length: 16 }, (_, i) => {
    const along = 0.14 * Math.cos((i * Math.PI) / 8), aside = (0.06 + 0.12 * along) * Math.sin((i * Math.PI) / 8);
    return [x + along * cos - aside * sin, y + along * sin + aside * cos];
  });
  const colour = used || provisional ? (side === "left" ? "left" : "right") : "unused";
  return svg("path", { class: `step ${colour} ${provisional ? "provisional" : ""}`, d: path(outline) + "Z" });
}

const choose = (id) => action(() => ask("/api/patient", { id }))();

// People side by side overlap on the screen, so a tap means whoever has the nearest joint.
function chooseNearest(event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform($("stage").getScreenCTM().inverse());
  const distance = (person) => Math.min(...person.joints_m.filter(known).map(project).map(([a, b]) => Math.hypot(a - x, b - y)));
  choose(people.reduce((a, b) => (distance(b) < distance(a) ? b : a)).id);
}

// A person keeps their element from frame to frame, or a tap would lose its target.
function figureOf(id) {
  if (!figures.has(id)) {
    const group = svg("g", { role: "button", tabindex: 0, "aria-label": `Person ${id}`, onclick: chooseNearest },
      svg("rect", { width: 60 }), svg("path"), svg("circle", { r: 11 }), svg("text"));
    group.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && choose(id));
    figures.set(id, crowd.appendChild(group));
  }
  return figures.get(id);
}

function drawPerson({ id, joints_m: joints }, kind, name) {
  const group = change(figureOf(id), { class: `person ${kind}` }), [target, limbs, head, label] = group.children;
  const points = joints.filter(known).map(project), heights = points.map((point) => point[1]);
  const x = points.reduce((sum, point) => sum + point[0], 0) / points.length, top = Math.min(...heights);
  change(target, { x: x - 30, y: top - 15, height: Math.max(...heights) - top + 30 });
  change(limbs, { d: bones.map((bone) => bone.map((j) => joints[j])).filter((b) => b.every(known)).map(path).join("") });
  const [cx, cy] = known(joints[HEAD]) ? project(joints[HEAD]) : [0, -1e4];
  change(head, { cx, cy });
  say(change(label, { x, y: top - 20 }), name);
}
