// The three pages, and the polling that keeps them current.
import { noteClock } from "./cue.js";
import { $, action, ask, banner, change, say, sentence } from "./page.js";
import { buildRecord, drawRecord, offerSubjects } from "./record.js";
import { openReview } from "./review.js";
import { buildSetup, drawPlan, drawSetup, refreshPictures } from "./setup.js";
import { sensorState } from "./words.js";

const { lab } = await ask("/api/about");
const pages = lab ? ["setup", "record", "review"] : ["review"];
const PASSING_S = 2; // Nodes that are starting report faults for a moment.
let page = "", live = null, faultlessS = 0;

function turnPage() {
  const usual = !lab ? "review" : live.calibration.method === null ? "setup" : "record";
  page = pages.find((name) => location.hash === `#${name}`) ?? usual;
  for (const name of pages) $(`${name}-page`).hidden = name !== page;
  for (const tab of document.querySelectorAll("nav a")) tab.toggleAttribute("aria-current", tab.hash === `#${page}`);
  if (lab) draw();
  action({ setup: refreshSetup, record: offerSubjects, review: () => openReview(live?.trial) }[page])();
}

async function poll() {
  const askedMs = performance.now();
  live = await ask("/api/live");
  noteClock(live.now_s, askedMs, performance.now());
}

function draw() {
  const dead = live.sensors.filter((sensor) => sensorState(sensor)[0] === "bad");
  const working = live.sensors.filter((sensor) => sensor.state === "streaming").length, all = live.sensors.length;
  const recording = live.trial?.state === "recording" && page !== "record" ? "Recording · " : "";
  const level = dead.length ? "bad" : live.sensors.some((sensor) => sensorState(sensor)[0] === "warn") ? "warn" : "good";
  say(change($("health"), { class: `chip ${level}` }), `${recording}${working} of ${all} sensors working`);
  const lost = `Sensor${dead.length > 1 ? "s" : ""} not working: ${dead.map((sensor) => sensor.name).join(", ")}`;
  const faults = live.faults.filter((fault) => !dead.some((sensor) => fault.includes(sensor.name)));
  if (!faults.length || !faultlessS) faultlessS = live.now_s;
  const trouble = live.now_s - faultlessS > PASSING_S && `Check the lab: ${faults.join("; ")}`;
  banner($("alarm"), [dead.length && lost, trouble].filter(Boolean));
  document.body.classList.remove("offline");
  if (page === "setup") drawSetup(live);
  if (page === "record") drawRecord(live);
}

function showOffline() {
  document.body.classList.add("offline");
  say(change($("health"), { class: "chip bad" }), "No connection");
  banner($("alarm"), ["No connection to the lab. Trying again; nothing that was recorded is lost."]);
}

async function repeat(pauseMs, work, onError) {
  for (;;) {
    await work().catch(onError);
    await new Promise((done) => setTimeout(done, pauseMs));
  }
}

async function refreshSetup() {
  if (page === "setup" && !document.hidden) await Promise.all([ask("/api/layout").then(drawPlan), refreshPictures()]);
}

if (lab) {
  for (const element of document.querySelectorAll(".lab")) element.hidden = false;
  buildRecord(await ask("/api/layout"));
  buildSetup();
  await poll();
  repeat(70, () => poll().then(draw), showOffline);
  repeat(700, refreshSetup, () => {});
}
addEventListener("hashchange", turnPage);
turnPage();
