"""One table of requests gives the same outcome in Python as on the command line. The window's tests run it too."""

import json
import warnings
from pathlib import Path

import joinscope
import numpy as np
import pytest
from conftest import DATA, cli_table

REQUESTS = json.loads((DATA / "requests.json").read_text())


def with_paths(options):
    return {name: DATA / value if name in ("data", "queries", "project") else value for name, value in options.items()}


def flags_of(options):
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            yield from [("-" if name == "k" else "--") + name] + ([] if value is True else [value])


def without_times(report):
    return {key: value for key, value in report.items() if not key.endswith("seconds")}


@pytest.mark.parametrize("entry", REQUESTS, ids=lambda entry: " ".join(map(str, flags_of(entry["options"]))))
def test_python_and_the_command_line_agree(entry):
    options = with_paths(entry["options"]) | {"no-cache": True}
    table = cli_table(entry["command"], *flags_of(options), "--report", "report.json")
    report = json.loads(Path("report.json").read_text())

    keywords = {name.replace("-", "_"): value for name, value in options.items()}
    source = keywords.pop("project", None) or keywords.pop("data")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = (joinscope.dedup if entry["command"] == "dedup" else joinscope.join)(source, **keywords)
    ours = result.to_pandas()
    if entry["command"] == "dedup":  # The command line lists only the rows that take part.
        assert not ours[~ours.row.isin(table.row)].keep.any()
        ours = ours[ours.row.isin(table.row)]

    for column in {"query", "data", "row", "keep", "kept_row", "distance"} & set(table):
        np.testing.assert_array_equal(ours[column], table[column], column)
    assert len(table) > 0 or entry.get("warnings") == ["nothing_matches"]
    assert without_times(result.report) == without_times(report)
    codes = [notice["code"] for notice in report["notices"] if notice["warning"]]
    assert [warning.message.code for warning in caught] == codes
    assert set(entry.get("warnings", [])) <= set(codes)


@pytest.mark.parametrize("keywords", [
    {"threshold": 0},
    {"threshold": 0.01, "method": "inlj", "max_degree": 2, "greedy_beam": 1, "convergence": 1},
])
def test_a_remedy_mends_what_its_warning_says(keywords):
    rows = np.random.default_rng(1).normal(size=(300, 16)).astype("f4")
    with pytest.warns(joinscope.JoinScopeWarning) as caught:
        joinscope.join(rows, rows.copy(), **keywords)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mended = joinscope.join(rows, rows.copy(), **{"threshold": keywords["threshold"], **caught[-1].message.remedy})
    assert list(mended.query) == list(mended.data) == list(range(300))


def test_a_fixed_method_warns_where_its_sample_can_show_nothing():
    rows = np.random.default_rng(1).normal(size=(6000, 8)).astype("f4")
    rows[-10:] = rows[:10]
    with pytest.warns(joinscope.JoinScopeWarning, match="too few pairs") as caught:
        joinscope.join(rows, threshold=0.01, nprobe=1)
    assert caught[0].message.remedy == {"method": "auto"}
