// Plays one walk, or two side by side, with one set of controls.
import { Clip, describeStep } from "./clip.js";
import { clamp, html } from "./dom.js";
import { createTimeline, rangeOf } from "./timeline.js";
import { createViews } from "./views.js";

const SPEEDS = new Map([[1, "Normal speed"], [0.5, "Half speed"], [0.25, "Quarter speed"], [0.1, "One tenth"]]);
const TIMELINES_S = 12; // What the width of the player shows at once.
const FRAME_S = 1 / 30;
const KEYS = "Space plays and pauses. ← and → move a frame, or with Shift a step. S slows down.";

const choice = (label, options, onchange) => html("select", { "aria-label": label, onchange },
  ...[...options].map(([value, text]) => html("option", { value }, text)));

// One column of the player: a choice among a visit's walks, and the chosen one.
class Pane {
  constructor({ title, walks }, player) {
    this.player = player;
    this.walks = walks;
    this.chooser = choice("Walk", walks.map((walk) => walk.name).entries(), () => {
      this.load();
      player.rewind();
    });
    this.chooser.hidden = walks.length < 2;
    this.heading = html("div", { class: "title" }, title && html("b", {}, title), this.chooser);
    this.element = html("div", { class: "pane" });
    this.load();
  }

  load() {
    const jumpTo = (timeS) => this.player.jumpTo(timeS, this);
    this.clip = new Clip(this.walks[this.chooser.value].clip);
    this.zeroS = this.clip.firstStrikeS;
    this.views = createViews(this.clip, jumpTo);
    this.timeline = createTimeline(this.clip, jumpTo, this.player.windowS);
    this.caption = html("span", { class: "caption" });
    const status = html("p", { class: "status" }, this.caption, this.timeline.readout);
    const note = this.clip.note && html("p", { class: "hint" }, this.clip.note);
    this.element.replaceChildren(this.heading, this.views.element, status, this.timeline.element, note);
  }

  draw(sharedS) {
    const { clip } = this;
    this.timeS = clamp(sharedS + this.zeroS, clip.startS, clip.endS);
    this.views.draw(this.timeS);
    this.timeline.draw(this.timeS);
    const step = clip.stepAt(this.timeS), phase = clip.phases.find((p) => p.start_s <= this.timeS && this.timeS < p.end_s);
    const words = [`${this.timeS.toFixed(2)} s`, !clip.isSeen(this.timeS) && "Out of view", phase?.label, step && describeStep(step)];
    this.caption.textContent = words.filter(Boolean).join(" · ");
    this.caption.classList.toggle("doubt", Boolean(step?.reason));
  }
}

export class Player {
  // `columns` is [{title, walks: [{name, clip}]}]. `onTime(clip, timeS)` follows the last column.
  constructor(columns, onTime = () => {}) {
    this.onTime = onTime;
    this.windowS = TIMELINES_S / columns.length;
    this.panes = columns.map((column) => new Pane(column, this));
    this.main = this.panes.at(-1);
    this.button = html("button", { class: "play", onclick: () => this.toggle() });
    this.speed = choice("Speed", SPEEDS, () => {});
    this.curve = choice("Curve", [], () => this.showCurve());
    this.slider = html("input", {
      type: "range", step: "any", "aria-label": "Time", oninput: () => this.stopAt(this.slider.valueAsNumber),
    });
    const stepper = (text, label, by) => html("button", { "aria-label": label, onclick: () => this.step(by) }, text);
    this.element = html("div", { class: "player", tabindex: 0, role: "group", "aria-label": "Playback", onkeydown: (e) => this.press(e) },
      html("div", { class: this.panes.length > 1 ? "panes pair" : "panes" }, ...this.panes.map((pane) => pane.element)),
      html("div", { class: "controls" },
        this.button, stepper("‹", "Previous step", -1), stepper("›", "Next step", 1), this.slider, this.speed, this.curve),
      html("p", { class: "hint keys" }, KEYS));
    this.rewind();
  }

  // The shared time is zero at each walk's first used strike, where the player waits.
  rewind() {
    this.startS = Math.min(...this.panes.map((pane) => pane.clip.startS - pane.zeroS));
    this.endS = Math.max(...this.panes.map((pane) => pane.clip.endS - pane.zeroS));
    Object.assign(this.slider, { min: this.startS, max: this.endS });
    const chosen = this.curve.value, labels = new Set(this.traces().map((trace) => trace.label));
    this.curve.replaceChildren(...[...labels].map((label) => html("option", { value: label }, label)));
    if (labels.has(chosen)) this.curve.value = chosen;
    this.curve.hidden = !labels.size;
    this.timeS = 0;
    this.pause();
    this.showCurve();
  }

  showFirstWalk() {
    if (this.main.chooser.selectedIndex === 0) return;
    this.main.chooser.selectedIndex = 0;
    this.main.load();
    this.rewind();
  }

  traces() {
    return this.panes.flatMap((pane) => pane.clip.traces);
  }

  showCurve() {
    const range = rangeOf(this.traces().filter((trace) => trace.label === this.curve.value));
    for (const pane of this.panes) pane.timeline.show(this.curve.value, range);
    this.seek(this.timeS);
  }

  seek(sharedS) {
    this.timeS = clamp(sharedS, this.startS, this.endS);
    for (const pane of this.panes) pane.draw(this.timeS);
    this.slider.value = this.timeS;
    this.slider.setAttribute("aria-valuetext", this.main.caption.textContent);
    this.onTime(this.main.clip, this.main.timeS);
  }

  stopAt(sharedS) {
    this.pause();
    this.seek(sharedS);
  }

  // To a time on one walk's own clock.
  jumpTo(timeS, pane = this.main) {
    this.stopAt(timeS - pane.zeroS);
  }

  step(by) {
    const { clip, timeS } = this.main, step = by > 0 ? clip.stepAfter(timeS) : clip.stepBefore(timeS);
    if (step) this.jumpTo(step.time_s);
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.request = 0;
    this.button.textContent = "Play";
  }

  play() {
    if (this.timeS >= this.endS) this.seek(this.startS);
    this.button.textContent = "Pause";
    let lastMs = null;
    const advance = (nowMs) => {
      this.seek(this.timeS + (this.speed.value * (nowMs - (lastMs ?? nowMs))) / 1000);
      lastMs = nowMs;
      if (this.timeS < this.endS && this.element.isConnected) this.request = requestAnimationFrame(advance);
      else this.pause();
    };
    this.request = requestAnimationFrame(advance);
  }

  toggle() {
    if (this.request) this.pause();
    else this.play();
  }

  press(event) {
    const move = (by) => (event.shiftKey ? this.step(by) : this.stopAt(this.timeS + by * FRAME_S));
    const action = {
      " ": () => this.toggle(),
      arrowleft: () => move(-1),
      arrowright: () => move(1),
      home: () => this.stopAt(this.startS),
      end: () => this.stopAt(this.endS),
      s: () => (this.speed.selectedIndex = (this.speed.selectedIndex + 1) % SPEEDS.size),
    }[event.key.toLowerCase()];
    const controlsOwn = event.target.matches(event.key === " " ? "select, button" : "select");
    if (!action || controlsOwn || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  }
}
