"""Copies of the project, built and installed outside the checkout."""

import shutil

import pytest

from tests.install.support import UV, run
from tests.support import ROOT


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A new git repository of the working tree, without what git ignores."""
    if not UV.exists() or not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout and the environment of `make setup`")
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, folder / name)
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "Copy", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(UV, "build", "--quiet", "--out-dir", folder, repository)  # By way of the source archive.
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="session")
def walk_csv(tmp_path_factory):
    from tests.support.walks import write_walk

    return write_walk(tmp_path_factory.mktemp("walk") / "walk.csv")
