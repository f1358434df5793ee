// Review: the study by subject and visit.
import { $, action, ask, html, sentence } from "./page.js";
import { playTrial, playVisits } from "./theatre.js";
import { marks, verdict } from "./verdict.js";
import { FIGURES, figure, interval, recordedName, testTime, trialName } from "./words.js";

let subjects = [], chosen = null;
const same = (a, b) => a.project === b?.project && a.code === b.code;
const query = (more) => new URLSearchParams({ project: chosen.project, subject: chosen.code, ...more });
const link = (text, href, kind = "") => html("a", { class: `button ${kind}`, href, target: "_blank", rel: "noopener" }, text);
const download = (text, href) => html("a", { class: "button", href, download: "" }, text);

export async function openReview(latest) {
  const study = await ask("/api/subjects");
  subjects = study.subjects;
  chosen = subjects.find((s) => same(s, latest && { project: latest.project, code: latest.subject }))
    ?? subjects.find((s) => same(s, chosen)) ?? subjects[0];
  $("search").oninput = listSubjects;
  await showSubject();
  $("history").append(...study.unreadable.map((text) => html("p", { class: "banner warn" }, text)));
}

function listSubjects() {
  const wanted = $("search").value.trim().toLowerCase();
  const found = subjects.filter((subject) => subject.code.toLowerCase().includes(wanted));
  $("subjects").replaceChildren(...found.flatMap((subject, i) => [
    ...(subject.project === found[i - 1]?.project ? [] : [html("p", { class: "soft" }, `Project ${subject.project}`)]),
    html("button", { "aria-pressed": subject === chosen, onclick: action(() => showSubject(subject)) }, subject.code),
  ]));
}

async function showSubject(subject = chosen) {
  chosen = subject;
  listSubjects();
  if (!chosen) return $("history").replaceChildren(html("h1", { class: "card" }, "No trials in this study yet"));
  const { visits } = await ask(`/api/visits?${query()}`);
  if (subject === chosen) $("history").replaceChildren(overview(visits), ...[...visits].reverse().map(visitCard));
}

function overview(visits) {
  const counted = visits.flatMap(({ name, trials }) => trials.filter((t) => t.decision !== "discarded").map((t) => [t.protocol, name]));
  const visitsOf = (test) => [...new Set(counted.filter((pair) => pair[0] === test).map((pair) => pair[1]))];
  const repeated = [...new Set(counted.map((pair) => pair[0]))].filter((test) => visitsOf(test).length > 1);
  const facts = [chosen.birth_year && `born ${chosen.birth_year}`, chosen.sex, `${visits.length} visit${visits.length === 1 ? "" : "s"}`];
  return html("div", { class: "card" },
    html("div", { class: "bar" },
      html("div", {}, html("h1", {}, chosen.code), html("p", { class: "soft" }, sentence(facts.filter(Boolean).join(" · ")))),
      counted.length && html("div", { class: "buttons" }, download("Download table", `/trials.csv?${query()}`))),
    ...repeated.map((test) => overTime(test, visitsOf(test))),
    !repeated.length && html("p", { class: "soft" }, "Compare and Trend appear once a test has been done in two visits."));
}

// People walk differently in different tests, so only like is compared with like.
function overTime(test, names) {
  const [before, after] = [-2, -1].map((index) => {
    const select = html("select", {}, ...names.map((name) => html("option", { value: name }, name)));
    select.value = names.at(index);
    return select;
  });
  const compare = link("Compare", "");
  const point = () => (compare.href = `/compare?${query({ test, before: before.value, after: after.value })}`);
  before.onchange = after.onchange = point;
  point();
  const columns = () => [before, after].map(({ value }) => [`Visit ${value}`, query({ test, visit: value })]);
  const sideBySide = html("button", { onclick: action(() => playVisits(recordedName(test), columns())) }, "Side by side");
  return html("div", { class: "between" }, html("h3", {}, recordedName(test)),
    html("label", {}, "Before", before), html("label", {}, "After", after),
    html("div", { class: "buttons" }, sideBySide, compare, link("Trend", `/trend?${query({ test })}`)));
}

const isSaved = (trial) => ["complete", "partial"].includes(trial.state);

function visitCard({ name, trials }) {
  const counts = trials.some((trial) => isSaved(trial) && trial.decision !== "discarded");
  const report = counts && html("div", { class: "buttons" }, link("Whole visit", `/visit?${query({ visit: name })}`, "primary"));
  return html("div", { class: "card" }, html("div", { class: "bar" }, html("h2", {}, `Visit ${name}`), report), ...trials.map(trialRow));
}

function numbers(result) {
  const time = testTime(result) && html("span", {}, html("small", {}, "Test time"), html("b", {}, testTime(result)));
  return html("p", { class: "numbers" }, time, ...FIGURES.map((f) => html("span", {},
    html("small", {}, `${f.name}, ${f.unit}`), html("b", {}, figure(result.figures, f)), ...marks(result, f.key),
    html("small", { title: "95 % interval, for this walk" }, interval(result.ci95, f)))));
}

function trialRow(trial) {
  const file = (name) => `/trials/${encodeURIComponent(trial.id)}/${name}`, { result, decision } = trial;
  const decide = (text, keep) => html("button", {
    onclick: action(() => ask("/api/review/decide", { trial: trial.id, keep }).then(() => showSubject())),
  }, text);
  const saved = isSaved(trial), name = trialName(trial);
  return html("div", { class: `trial bar ${decision}` },
    html("div", {},
      html("h3", {}, name, html("span", { class: `chip ${decision === "kept" ? "good" : "warn"}` }, sentence(decision))),
      result ? numbers(result) : html("p", {}, saved ? "Open the report to measure it." : "Not saved yet."),
      verdict(result, trial.problems)),
    saved && html("div", { class: "buttons" },
      link("Report", file("report.html")), html("button", { onclick: action(() => playTrial(name, trial.id)) }, "Play"),
      download("Steps", file("steps.csv")), download("Events", file("events.csv")),
      decision !== "kept" && decide("Keep", true), decision !== "discarded" && decide("Discard", false)));
}
