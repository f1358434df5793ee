// The skeleton and its footprints from the side, the front and above. All three are drawn in metres.
import { describeStep, stepKind } from "./clip.js";
import { html, known, line, set, svg } from "./dom.js";

const HEAD = 3;
const HEAD_RADIUS_M = 0.085;
const FOOT_M = { behind: 0.07, ahead: 0.19 }; // From the ankle, where a footfall is measured.
const FOOT_SHAPE = "M-.07 0C-.07-.04 0-.035 .06-.045S.19-.05 .19 0S.12 .055 .06 .045S-.07 .04-.07 0Z";
const NEAR_M = 4; // The side view shows the footprints within this distance.
const UPRIGHT_BOX = "-0.6 -1.98 1.2 2.14";
const GRID_REACH_M = 8;

// Ahead of the camera's aim, to the left of it, and up.
function relative([x, y, z], camera) {
  const dx = x - camera.x, dy = y - camera.y, cos = Math.cos(camera.heading), sin = Math.sin(camera.heading);
  return { ahead: dx * cos + dy * sin, left: dy * cos - dx * sin, up: z };
}

function fromTheRight(point, camera) {
  const { ahead, up } = relative(point, camera);
  return [ahead, -up];
}

function fromTheFront(point, camera) {
  const { left, up } = relative(point, camera);
  return [left, -up];
}

const fromAbove = ([x, y]) => [x, -y];

function skeleton(clip, project) {
  // The far side comes first, so that the near side covers it.
  const parts = ["left", "middle", "right"].flatMap((side) => [true, false].map((guessed) => ({
    guessed,
    bones: clip.bones.filter((bone) => bone.side === side),
    path: svg("path", { class: `bone ${side} ${guessed ? "guessed" : ""}` }),
  })));
  const head = svg("circle", { class: "head" });
  function draw(pose) {
    const points = pose.joints.map((joint) => project(joint, pose.camera));
    for (const { guessed, bones, path } of parts) {
      const shown = bones.filter((bone) => pose.guessed(bone.child) === guessed);
      set(path, { d: shown.map((bone) => line([points[bone.parent], points[bone.child]])).join("") });
    }
    const seen = known(points[HEAD]), [cx, cy] = seen ? points[HEAD] : [0, 0];
    set(head, { cx, cy, r: seen ? HEAD_RADIUS_M : 0 });
  }
  return { element: svg("g", { class: "skeleton" }, ...parts.map((part) => part.path), head), draw };
}

function framed(name, viewBox, ...children) {
  const picture = svg("svg", { viewBox, role: "img", "aria-label": `The walker: ${name}` }, ...children);
  return html("figure", { class: `view ${name.toLowerCase()}` }, picture, html("figcaption", {}, name));
}

const floor = () => svg("rect", { class: "floor", x: -9, y: 0, width: 18, height: 2 });
const placed = (clip) => clip.steps.filter((step) => step.x_m !== null && step.y_m !== null);

function sideView(clip) {
  const body = skeleton(clip, fromTheRight);
  const prints = placed(clip).map((step) => [step, svg("path", { class: `sole ${stepKind(step)}` })]);
  function draw(pose, timeS) {
    body.draw(pose);
    for (const [step, print] of prints) {
      const { ahead, left } = relative([step.x_m, step.y_m, 0], pose.camera);
      const shown = clip.hasLanded(step, timeS) && Math.hypot(ahead, left) < NEAR_M;
      const below = step.side === "left" ? 0.045 : 0.105;
      set(print, { d: shown ? line([[ahead - FOOT_M.behind, below], [ahead + FOOT_M.ahead, below]]) : "" });
    }
  }
  return { element: framed("Side", UPRIGHT_BOX, floor(), ...prints.map((pair) => pair[1]), body.element), draw };
}

function frontView(clip) {
  const body = skeleton(clip, fromTheFront), plumb = svg("path", { class: "grid", d: "M0 0V-3" });
  return { element: framed("Front", UPRIGHT_BOX, floor(), plumb, body.element), draw: body.draw };
}

function aboveView(clip, jumpTo) {
  const body = skeleton(clip, fromAbove);
  const prints = placed(clip).map((step) => [step, svg("path", {
    class: `print ${stepKind(step)}`,
    d: FOOT_SHAPE,
    transform: `translate(${step.x_m} ${-step.y_m}) rotate(${(-180 * step.heading_rad) / Math.PI})`,
    onclick: () => jumpTo(step.time_s),
  }, svg("title", {}, describeStep(step)))]);
  const metres = Array.from({ length: 2 * GRID_REACH_M + 1 }, (_, i) => i - GRID_REACH_M);
  const across = (m) => `M${m} ${-GRID_REACH_M}V${GRID_REACH_M}M${-GRID_REACH_M} ${m}H${GRID_REACH_M}`;
  const grid = svg("path", { class: "grid", d: metres.map(across).join("") });
  const room = svg("g", {}, grid, ...prints.map((pair) => pair[1]), body.element);
  function draw(pose, timeS) {
    const { x, y } = pose.camera, current = clip.stepAt(timeS);
    body.draw(pose);
    set(room, { transform: `translate(${-x} ${y})` });
    set(grid, { transform: `translate(${Math.round(x)} ${-Math.round(y)})` });
    for (const [step, print] of prints) {
      print.classList.toggle("coming", !clip.hasLanded(step, timeS));
      print.classList.toggle("current", step === current);
    }
  }
  return { element: framed("Above", "-2 -0.6 4 1.2", room), draw };
}

export function createViews(clip, jumpTo) {
  const views = [sideView(clip), frontView(clip), aboveView(clip, jumpTo)];
  function draw(timeS) {
    const pose = clip.pose(timeS);
    for (const view of views) view.draw(pose, timeS);
  }
  return { element: html("div", { class: "views" }, ...views.map((view) => view.element)), draw };
}
