"""The report of one trial."""

from __future__ import annotations

from markupsafe import Markup

from gait_pkg.curves import curves_from_dict
from gait_pkg.protocols.sections import section_of
from gait_pkg.result_file import to_dict
from gait_pkg.results import Person, TrialResult
from report_pkg import playback, trust
from report_pkg.markup import NOTHING
from report_pkg.playback.clip import Clip
from report_pkg.playback.filming import film
from report_pkg.playback.traces import busiest
from report_pkg.sections import cards, charts, curves, heading, sides, tables
from report_pkg.sections.document import document
from report_pkg.sections.doubts import Doubts
from report_pkg.sections.figures import Content, first_person, has_sides, used_steps, value_in
from report_pkg.sections.footprints import footprints
from report_pkg.sections.player import Column, player
from report_pkg.sections.ranges import main_figures


def render(result: TrialResult) -> str:
    """One self-contained HTML page about the result's first person."""
    return _page(result, to_dict(result), film(result))


def report_files(result: TrialResult, content: Content) -> dict[str, str]:
    """The report by its file name, and the playback that a visit's report and the console read later."""
    clip = film(result)
    files = {"report.html": _page(result, content, clip)}
    return files if clip is None else {playback.FILE_NAME: clip.to_json(), **files}


def _page(result: TrialResult, content: Content, clip: Clip | None) -> str:
    doubts = Doubts(result.findings)
    name = heading.who(content["subject"], heading.short_name(content["source"]))
    page_one = [_heading(name, content), doubts.box(trust.headline(doubts.verdict, used_steps(content)))]
    rest, detail = [doubts.further()], []
    if result.people:
        person, stored = result.people[0], first_person(content)
        page_one += _at_a_glance(person, stored, content["subject"], doubts)
        rest += _in_full(person, stored, clip, doubts)
        detail += charts.against_time(busiest(person, charts.WINDOW_S), stored, result.start_s)
        detail += [tables.posture(stored["posture"]), tables.people(content["people"])]
    detail += [charts.coverage(content["coverage_s"]), tables.settings(content)]
    return document(f"Gait report: {name}", page_one, [*rest, tables.folded(*detail)])


def _heading(name: str, content: Content) -> Markup:
    moment, person = heading.recorded_at(content), first_person(content)
    source = heading.short_name(content["source"])
    details = [
        source if source != name else "",
        "sides unknown" if used_steps(content) and not has_sides(person["summary"]) else "",
        "on a treadmill" if person.get("treadmill") else "",
        f"person {person['id']}, of {len(content['people'])} seen" if len(content["people"]) > 1 else "",
    ]
    when = f"{heading.day(moment)}, {moment:%H:%M}" if moment else heading.undated()
    return heading.heading("Gait report", name, content["subject"], when, details)


def _at_a_glance(person: Person, stored: Content, subject: Content, doubts: Doubts) -> list[Markup]:
    return [
        cards.cards(_test_card(stored["protocol"], doubts), curves.profile_card(person.norms, doubts)),
        cards.phase_bar(section_of(stored["protocol"]).phases) if stored["protocol"] else NOTHING,
        main_figures(stored["summary"], subject, person.norms, doubts, walks=1),
        sides.left_against_right(stored["summary"], doubts),
        footprints(stored),
    ]


def _test_card(protocol: Content | None, doubts: Doubts) -> Markup:
    if not protocol:
        return NOTHING
    time_s = protocol.get("time_s") if protocol.get("valid", True) else None
    return cards.timed_test(doubts.titled(section_of(protocol).title, "protocol"), time_s)


def _in_full(person: Person, stored: Content, clip: Clip | None, doubts: Doubts) -> list[Markup]:
    return [
        player([Column("", {"": clip})]) if clip else NOTHING,
        curves.cycle_curves(curves_from_dict(stored.get("kinematics")), person.norms, doubts),
        tables.walk_test(stored["protocol"]),
        tables.steps(stored["steps"], clip),
        sides.all_means(stored["summary"], doubts),
        curves.movement_figures(value_in(stored, "kinematics", "summary") or {}, person.norms, doubts),
        curves.profile(person.norms),
    ]
