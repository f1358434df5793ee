"""The report of a visit: its walks pooled, and the change since an earlier visit."""

from __future__ import annotations

from collections.abc import Callable
from statistics import fmean

from markupsafe import Markup

from core_pkg.findings import Verdict
from gait_pkg.curves import curves_from_dict
from gait_pkg.kinematics.pooling import pool_curves
from gait_pkg.protocols.trials import MIN_VALID, mean_of_trials
from gait_pkg.result_file import verdict_in
from gait_pkg.scores import Scores
from report_pkg import trust
from report_pkg.markup import NOTHING, counted
from report_pkg.norms.scoring import pool_scores
from report_pkg.playback.clip import Clip
from report_pkg.sections import cards, curves, heading, sides, tables
from report_pkg.sections.changes import change
from report_pkg.sections.document import document
from report_pkg.sections.doubts import Doubts
from report_pkg.sections.figures import Content, used_steps, value_in
from report_pkg.sections.footprints import footprints
from report_pkg.sections.player import Column, player
from report_pkg.sections.ranges import main_figures
from report_pkg.sections.walks import Pool, Visit, Walk, main_kind

__all__ = ["Visit", "Walk", "damage_in", "render"]

MOST_PLAYED = 6  # Walks of each visit. It bounds the size of the page.
ClipOf = Callable[[Content], Clip | None]


def render(
    visit: Visit, before: Visit | None = None, clip_of: ClipOf = lambda _: None, *, include_bad: bool = False
) -> str:
    """One self-contained HTML page. `clip_of` finds the playback of a result, where there is one."""
    kind = main_kind(visit)
    now = Pool(visit, kind, include_bad=include_bad)
    then = Pool(before, kind, include_bad=include_bad) if before else None
    summary, doubts = now.pooled.summary, Doubts(now.findings())
    people = [walk.person for walk in now.counting]
    scores = pool_scores(people)
    name = heading.who(visit.subject, visit.name)
    change_in_brief, change_in_full = change(then, now)
    walks = _in_order_of_play(now)
    played = _column(now, clip_of)
    # Steps and footprints jump into the first walk that is played, so both must be that walk's.
    first = next((walk for walk in walks if walk.name in played.clips), walks[0] if walks else None)
    page_one = [
        _heading(name, visit),
        doubts.box(trust.headline(doubts.verdict, summary["used_steps"], "visit"), now.remark()),
        cards.cards(*_test_cards(now, then), curves.profile_card(scores, doubts)),
        main_figures(summary, visit.subject, scores, doubts, walks=len(people)),
        sides.left_against_right(summary, doubts),
        footprints(first.person, whose=f"Of {first.name}. ") if first else NOTHING,
        change_in_brief,
    ]
    rest = [
        doubts.further(),
        player([_column(then, clip_of), played] if then and played.clips else [played]),
        *_movement(people, scores, doubts),
        now.listing(),
        sides.all_means(summary, doubts),
        change_in_full,
    ]
    if first:
        steps = tables.steps(
            first.person["steps"], played.clips.get(first.name), title=f"Steps of {first.name}"
        )
        rest += [steps, tables.folded(tables.settings(first.content))]
    return document(f"Visit report: {name}", page_one, rest)


def damage_in(walk: Walk) -> str | None:
    """Why a saved result cannot be drawn, if someone has edited it or cut it short."""
    try:
        render(Visit("", [walk], walk.content.get("subject") or {}), include_bad=True)
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        return repr(error)
    return None


def _heading(name: str, visit: Visit) -> Markup:
    when = heading.days([walk.content for walk in visit.walks]) or heading.undated()
    details = [f"Visit {visit.name}" if visit.name != name else "", counted(len(visit.walks), "trial")]
    return heading.heading("Visit report", name, visit.subject, when, details)


def _in_order_of_play(walks: Pool) -> list[Walk]:
    """Those that count come first, led by the one with most steps."""
    seen = [walk for walk in walks.visit.walks if walk.person]
    best = max(walks.counting, key=lambda walk: used_steps(walk.content), default=None)
    return sorted(seen, key=lambda walk: (walk is not best, walk not in walks.counting))


def _column(walks: Pool, clip_of: ClipOf) -> Column:
    clips = {walk.name: clip_of(walk.content) for walk in _in_order_of_play(walks)[:MOST_PLAYED]}
    return Column(f"Visit {walks.visit.name}", {name: clip for name, clip in clips.items() if clip})


def _test_cards(now: Pool, then: Pool | None) -> list[Markup]:
    """Each walk test's mean time, as `walkway mean` gives it, beside that of the last visit."""
    found = []
    for walk in {walk.kind: walk for walk in now.visit.walks if walk.test}.values():
        time_s, valid = _test_time(now, walk)
        remark = f"mean of {valid} trials" if valid > 1 else counted(valid, "valid trial")
        earlier_s = _test_time(then, walk)[0] if then else None
        if earlier_s is not None:
            remark += f"; last visit {earlier_s:.2f} s"
        pace = f", {walk.test['pace']} pace" if walk.test.get("pace") else ""
        found.append(cards.timed_test(walk.test_title + pace, time_s, remark))
    return found


def _test_time(walks: Pool, like: Walk) -> tuple[float | None, int]:
    """And the number of trials behind it. A single valid trial stands for itself."""
    alike = [walk for walk in walks.visit.walks if walk.test and walk.kind == like.kind]
    trusted = [walk for walk in alike if walks.include_bad or verdict_in(walk.content) is not Verdict.BAD]
    valid = [walk.test for walk in trusted if walk.test["valid"]]
    if len(valid) < MIN_VALID:
        return (valid[0]["time_s"] if valid else None), len(valid)
    mean = mean_of_trials(valid)[0]
    return mean["time_s"], mean["valid_trials"]


def _movement(people: list[Content], scores: Scores | None, doubts: Doubts) -> list[Markup]:
    pooled = pool_curves([curves_from_dict(person.get("kinematics")) for person in people])
    values: dict[str, list[float]] = {}
    for person in people:
        for key, value in (value_in(person, "kinematics", "summary") or {}).items():
            if value is not None:
                values.setdefault(key, []).append(value)
    means = {key: fmean(found) for key, found in values.items()}
    return [
        curves.cycle_curves(pooled, scores, doubts),
        curves.movement_figures(means, scores, doubts),
        curves.profile(scores),
    ]
