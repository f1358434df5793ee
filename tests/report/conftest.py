import json

import numpy as np
import pytest

from gait_pkg.result_file import plain
from gait_pkg.results import SIDES, Step
from gait_pkg.summary import summarise


@pytest.fixture
def walks():
    """Makes the contents of result.json files, for walks that differ from each other as people's do."""
    rng = np.random.default_rng(1)

    def one(name, length_m, samples, entropy):
        lengths = length_m + rng.normal(0, 0.03) + rng.normal(0, 0.02, 8)
        times = 0.55 + rng.normal(0, 0.02) + rng.normal(0, 0.015, 8)
        steps = [
            Step(i, SIDES[i % 2], length_m=lengths[i], duration_s=times[i], width_m=rng.normal(0.12, 0.03))
            for i in range(8)
        ]
        tilts = {
            tilt: {
                "mean_deg": rng.normal(),
                "sd_deg": rng.normal(2, 0.3),
                "sample_entropy": rng.normal(entropy, 0.1),
            }
            for tilt in ("spine", "hip", "shoulder")
        }
        posture = {
            "passes": [{"pass": 0, "direction": "forward", "samples": samples, **tilts}],
            "summary": tilts,
        }
        rows = [{**vars(step), "used": True} for step in steps]
        person = {"id": 1, "summary": summarise(steps), "steps": rows, "posture": posture}
        return plain({"format": 1, "source": name, "start_s": 0.0, "warnings": [], "people": [person]})

    return lambda count, length_m=0.65, samples=300, entropy=0.8: [
        one(f"walk{i}", length_m, samples, entropy) for i in range(count)
    ]


@pytest.fixture
def saved(tmp_path):
    """Writes contents as result files, and gives their paths."""

    def save(contents):
        paths = [tmp_path / f"walk{i}.json" for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(json.dumps(content))
        return paths

    return save


@pytest.fixture
def run(capsys):
    """Runs a verb with --json, and gives its status, its strictly parsed output and its errors."""
    from walkway_pkg.cli import main

    def call(*words):
        status = main([*map(str, words), "--json"])
        out, err = capsys.readouterr()
        return status, json.loads(out, parse_constant=pytest.fail) if out else None, err

    return call
