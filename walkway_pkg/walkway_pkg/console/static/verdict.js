// A trial's verdict with its numbered findings, and those numbers beside the figures that they affect.
import { html, sentence } from "./page.js";
import { asymmetry } from "./words.js";

const GRAVEST_FIRST = ["bad", "caution", "note"];
const MOST_MARKS = 3;

// In the report's order, so that a finding has the same number in both.
const numbered = (result) => GRAVEST_FIRST
  .flatMap((severity) => result.findings.filter((finding) => finding.severity === severity))
  .map((finding, i) => ({ ...finding, number: String(i + 1) }));
const mark = ({ number, severity, message }) => html("span", { class: `mark ${severity}`, title: message }, number);

// A note marks only the figures that it names.
export function marks(result, key) {
  const concerns = ({ affects, severity }) => affects.includes(key) || (!affects.length && severity !== "note");
  return numbered(result).filter(concerns).slice(0, MOST_MARKS).map(mark);
}

// `problems` are those of the recording itself. A trial that is not analysed yet has only those.
export function verdict(result, problems) {
  const findings = result ? numbered(result) : [];
  const others = problems.filter((text) => !findings.some((finding) => finding.message === text));
  const differences = result?.verdict === "bad" ? [] : (result?.asymmetries ?? []).map(asymmetry);
  const lines = [
    result?.verdict && html("strong", {}, result.words),
    differences.length && html("p", { class: "asymmetry" }, differences.join(" ")),
    ...findings.map((f) => html("p", {}, mark(f), sentence(f.message), ". ", html("i", {}, f.advice))),
    ...others.map((text) => html("p", { class: "warn" }, sentence(text))),
  ].filter(Boolean);
  return lines.length ? html("div", { class: `verdict ${result?.verdict ?? ""}` }, ...lines) : "";
}
