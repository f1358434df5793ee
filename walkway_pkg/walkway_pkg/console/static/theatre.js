// Playback in Review, with the same player as the reports.
import { Player } from "/playback/player.js";
import { $, ask, say } from "./page.js";

const PATIENCE_MS = 120000; // A trial may have to be analysed first.

async function open(title, requests) {
  const columns = await Promise.all(requests.map(async ([name, path]) => ({ title: name, ...(await ask(path, null, PATIENCE_MS)) })));
  const player = new Player(columns);
  say($("theatre-title"), title);
  $("screen").replaceChildren(player.element);
  $("close-theatre").onclick = () => $("theatre").close();
  $("theatre").onclose = () => $("screen").replaceChildren();
  $("theatre").showModal();
  player.element.focus({ preventScroll: true });
  player.play();
}

export const playTrial = (title, id) => open(title, [["", `/api/playback/trial?${new URLSearchParams({ trial: id })}`]]);

// `visits` is [[title, query]].
export const playVisits = (title, visits) => open(title, visits.map(([name, query]) => [name, `/api/playback/visit?${query}`]));
