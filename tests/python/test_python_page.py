"""Runs the examples of docs/python.md, which need no window and no files."""

import re

import pytest
from conftest import ROOT


@pytest.mark.filterwarnings("ignore::joinscope.JoinScopeWarning")
def test_the_examples_run():
    pytest.importorskip("hnswlib")
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.MULTILINE | re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert len(names["pairs"]) >= 50 and len(names["trace"]) > 0
    assert names["matches"].to_pandas().set_index("query_index")["data_title"]["c"] == "AM53 speaker by Bose"
