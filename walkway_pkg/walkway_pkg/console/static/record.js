// Record: one button at a time. What it is follows from the lab's state alone, so a reload changes nothing.
import { labNow, playCue, silence, wakeSound } from "./cue.js";
import { $, action, ask, banner, html, say } from "./page.js";
import { buildStage, drawStage } from "./stage.js";
import { marks, verdict } from "./verdict.js";
import { FIGURES, figure, interval, testName, testTime, trialName } from "./words.js";

const NO_RESULT = { figures: {}, ci95: {}, asymmetries: [], findings: [], verdict: null };
let trial = null, adopted = "", drawnResult = "";

export function buildRecord(layout) {
  buildStage(layout);
  $("test").append(...layout.tests.map((test) => html("option", { value: test }, testName(test))));
  $("test").value = layout.tests.includes(layout.usual_test) ? layout.usual_test : "";
  $("project").value = layout.name;
  $("subject").addEventListener("input", () => ($("birth-year").value = $("sex").value = $("visit").value = ""));
  $("subject").addEventListener("input", () => banner($("refusal"), []));
  $("start").onclick = action(start);
  $("stop").onclick = action(() => ask("/api/stop", { trial: trial.id }).then(silence));
  $("keep").onclick = action(() => ask("/api/decide", { trial: trial.id, keep: true }));
  $("discard").onclick = action(() => ask("/api/decide", { trial: trial.id, keep: false }));
}

export async function offerSubjects() {
  const { subjects } = await ask("/api/subjects");
  const options = (key) => [...new Set(subjects.map((s) => s[key]))].map((value) => html("option", { value }));
  $("codes").replaceChildren(...options("code"));
  $("projects").replaceChildren(...options("project"));
}

async function start() {
  if (!$("subject").value.trim()) {
    $("subject").focus();
    throw new Error("Enter a subject code first.");
  }
  await wakeSound();
  const fields = Object.fromEntries(["project", "subject", "visit", "test", "sex"].map((id) => [id, $(id).value]));
  const started = await ask("/api/start", { ...fields, birth_year: $("birth-year").value.trim() });
  if (!playCue(started.cue_s)) throw new Error("The start beeps could not be played. Follow the countdown.");
  await offerSubjects();
}

function phaseOf() {
  if (!trial || (trial.state !== "recording" && trial.decision !== "undecided")) return ["ready", ""];
  const walkedS = labNow() - trial.cue_s, time = testTime(trial.result);
  if (trial.state === "recording" && !trial.stop_s) {
    if (walkedS >= 0) return ["walking", walkedS < 1.5 ? "Go!" : trial.cue_s ? `Recording ${Math.floor(walkedS)} s` : "Recording"];
    return ["countdown", walkedS < -3 ? "Get ready" : `Get ready: ${Math.ceil(-walkedS)}`];
  }
  if (trial.state === "recording") return ["walking", "Finishing"];
  if (!trial.result) return ["saving", trial.state === "collecting" ? "Saving…" : "Measuring…"];
  if (trial.protocol) return ["done", time ? `Done in ${time}` : "No valid time"];
  return ["done", trial.result.figures.used_steps ? "Done" : "No steps measured"];
}

// After a reload, the next trial is most likely the same subject's.
function adoptSubject() {
  if (adopted !== trial.id && !$("subject").value) {
    for (const name of ["project", "subject"]) $(name).value = trial[name];
    if (trial.protocol) $("test").value = trial.protocol;
    const today = new Date(labNow() * 1000).toLocaleDateString("sv");
    $("visit").value = trial.visit === today || labNow() - trial.cue_s > 4 * 3600 ? "" : trial.visit;
  }
  adopted = trial.id;
}

function drawResult(result, problems) {
  const asText = JSON.stringify([result, problems]);
  if (asText === drawnResult) return;
  drawnResult = asText;
  $("figures").replaceChildren(...FIGURES.map((f) => html("p", { class: "card" },
    f.name, ...marks(result, f.key), html("b", {}, figure(result.figures, f)),
    f.unit, html("span", { class: "interval", title: "95 % interval, for this walk" }, interval(result.ci95, f)))));
  $("warnings").replaceChildren(verdict(result, problems));
  $("warnings").hidden = !$("warnings").textContent;
}

export function drawRecord(live) {
  trial = live.trial;
  const [phase, title] = phaseOf(), ready = phase === "ready", done = phase === "done";
  const calibrated = live.calibration.method !== null;
  const shown = {
    choices: ready, progress: !ready, start: ready && calibrated, "to-setup": ready && !calibrated,
    stop: phase === "countdown" || phase === "walking", keep: done, discard: done, report: done,
  };
  for (const [id, visible] of Object.entries(shown)) $(id).hidden = !visible;
  $("control").dataset.phase = phase;
  if (!ready) {
    adoptSubject();
    say($("phase"), title);
    say($("trial-name"), `${trial.subject} · ${trialName(trial)}`);
    $("report").href = `/trials/${encodeURIComponent(trial.id)}/report.html`;
  }
  if (phase === "saving") silence();
  drawResult(done ? trial.result : ready ? NO_RESULT : live.result, done ? trial.problems : []);
  drawStage({ ...live, steps: ready ? [] : live.steps, people: done ? [] : live.people }, done && "Where the feet landed");
}
