// Joins the player to the report: its steps jump to the walk, and its cycle curves get a cursor.
import { set } from "./dom.js";
import { Player } from "./player.js";

function moveCycleCursors(clip, timeS) {
  for (const cursor of document.querySelectorAll("[data-cycle]")) {
    const share = clip.cycleShare(cursor.dataset.cycle, timeS), x = `${100 * (share || 0)}%`;
    set(cursor, { x1: x, x2: x, visibility: Number.isNaN(share) ? "hidden" : "visible" });
  }
}

const player = new Player(JSON.parse(document.getElementById("walks").textContent), moveCycleCursors);
document.getElementById("player").replaceChildren(player.element);

// The steps and footprints that a report lists are those of the first walk that it plays.
document.addEventListener("click", (event) => {
  const step = event.target.closest("[data-time]");
  if (!step) return;
  player.showFirstWalk();
  player.jumpTo(Number(step.dataset.time));
  player.element.scrollIntoView({ block: "center" });
  player.element.focus({ preventScroll: true });
});
