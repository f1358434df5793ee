from unicodedata import normalize

from pytest import approx

from report_pkg.groups import compare_groups, render


def test_ranks_by_hand():
    test = compare_groups({"x": {"a": [1, 2, 3], "b": [4, 5, 6], "c": [7, 8, 9]}})["measures"]["x"]
    assert test["kruskal_h"] == approx(7.2)
    assert test["post_hoc"][1]["z"] == approx(-6 / 5**0.5)
    assert test["post_hoc"][1]["p_adjusted"] == approx(3 * 0.00729, abs=1e-5)


def test_dunn_with_ties_is_kruskal_wallis_for_two_groups():
    test = compare_groups({"x": {"a": [1, 1, 2, 3], "b": [2, 3, 3, 5, 5]}})["measures"]["x"]
    assert test["post_hoc"][0]["z"] ** 2 == approx(test["kruskal_h"])


def test_constant_values_give_null():
    result = compare_groups({"x": {"a": [1, 1, 1], "$\\b": [1]}})
    assert result["measures"]["x"]["p_adjusted"] is None
    assert "No difference" in render(result)


def test_a_persons_walks_count_once(tmp_path, run):
    rows = [
        f"{group},{group}{i // 2},{base + i}"
        for group, base in (("old", 0), ("young", 20))
        for i in range(12)
    ]
    (path := tmp_path / "t.csv").write_text("\n".join(["age,who,speed", *rows]))
    _, found, _ = run(
        "groups", path, "--by", "age", "--columns", "speed", "--subject", "who", "--out", tmp_path
    )
    assert found["measures"]["speed"]["groups"]["old"]["n"] == 6
    assert "The groups differ in speed" in (tmp_path / "groups.html").read_text(encoding="utf-8")


def test_labels_match_in_any_unicode_form_case_and_spacing(tmp_path, run):
    old = ["Très âgé", normalize("NFD", "Très âgé"), " TRÈS\u00a0 ÂGÉ ", "très âgé\u200b"]
    rows = [f"{label};{who};1,{i};1,321" for i, (label, who) in enumerate(zip(old, "aAbc", strict=True))]
    rows += ["none;1.1;2,5;1.5", "None;1.10;2,6;1.6"]
    (path := tmp_path / "t.csv").write_text("\n".join(["Âge;who;speed;unused", *rows]), encoding="utf-8")
    how = ["groups", path, "--by", normalize("NFD", "âge"), "--subject", "who", "--columns"]
    groups = run(*how, "speed")[1]["measures"]["speed"]["groups"]
    assert {name: group["n"] for name, group in groups.items()} == {"Très âgé": 3, "none": 2}
    assert "line 2, column `unused` holds `1,321`" in run(*how, "unused")[2]
