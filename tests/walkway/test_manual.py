"""The manual points only at what exists: its links, its commands and the names that it promises."""

import re
from urllib.parse import unquote

import pytest

from tests.release.surface import documented_names
from tests.support import ROOT
from walkway_pkg.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
VERBS = sorted(path.stem for path in (ROOT / "walkway_pkg/walkway_pkg/cli/verbs").glob("[a-z]*.py"))


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def dead_links(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page)):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            yield link


def help_of(words, capsys):
    with pytest.raises(SystemExit) as ending:
        main([*words, "--help"])
    assert ending.value.code == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_and_anchor_resolves(page):
    assert list(dead_links(page)) == []


def test_a_dead_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `real` one: 10 m\n[a](#a-real-one-10-m) [b](page.md#gone) ![c](gone.png)")
    assert list(dead_links(page)) == ["page.md#gone", "gone.png"]


def test_the_help_lists_every_verb(capsys):
    assert set(VERBS) <= set(help_of([], capsys).split())


def test_the_manual_s_commands_use_real_verbs_and_options(capsys):
    pytest.importorskip("rclpy")
    manual = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = re.findall(r"(?:^|`|bin/)walkway ([a-z]+)([^`#\n]*)", manual, re.MULTILINE)
    assert len(commands) > 50
    for verb, rest in commands:
        assert verb in VERBS
        if options := set(re.findall(r"--[a-z-]+", rest)):
            words = [verb, rest.split()[0]] if verb == "study" else [verb]
            assert options <= set(re.findall(r"--[a-z-]+", help_of(words, capsys))), verb + rest


def test_the_manual_still_names_what_the_releases_documented():
    manual = [page.read_text(encoding="utf-8") for page in PAGES]
    sections = [set(re.findall(r"\w+", part)) for text in manual for part in re.split(r"\n(?=#+ )", text)]
    # The constants of `joints` are promised as a whole.
    names = [name.split(".") for name in documented_names()]
    wanted = [parts[:-1] if parts[-1].isupper() else parts for parts in names]
    assert [parts for parts in wanted if not any(set(parts) <= words for words in sections)] == []
