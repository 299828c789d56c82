"""What a notebook shows of a trace and of an audit."""

import dataclasses
from html.parser import HTMLParser

import pandas as pd
import pytest
from conftest import clustered, needs_window

import joinscope

MARKUP = '</td><script>alert("x")</script> & <b>'
FRAME = pd.DataFrame({"name": [f"{MARKUP} {row}" for row in range(200)], "embedding": list(clustered(200))})


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = {}, ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def trace():
    return joinscope.trace(FRAME, clustered(5, seed=1), query=3, threshold=2.5)


@needs_window
def test_a_trace_shows_as_the_replay_page_without_a_display(trace, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    shown = Page(trace._repr_html_())
    assert list(shown.tags) == ["iframe"], shown.text
    assert shown.tags["iframe"]["sandbox"] == "allow-scripts"
    assert shown.tags["iframe"]["srcdoc"] == trace.to_html()
    assert 'id="recording"' in trace.to_html() and MARKUP not in trace.to_html()


def test_without_the_program_a_trace_shows_a_summary_that_says_so(trace, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda *names, **places: None)
    for html in trace._repr_html_(), trace.to_html():
        shown = Page(html)
        assert "not the replay page, because the program joinscope is not on the PATH" in shown.text
        assert trace.summary in shown.text and MARKUP in shown.text and "script" not in shown.tags


def test_a_program_that_fails_is_quoted(trace, monkeypatch, tmp_path):
    program = tmp_path / "joinscope"
    program.write_text("#!/bin/sh\necho 'no <fonts>' >&2\nexit 1\n")
    program.chmod(0o755)
    monkeypatch.setattr("shutil.which", lambda *names, **places: str(program))
    assert "the program joinscope failed: no <fonts>" in Page(trace._repr_html_()).text


@pytest.mark.filterwarnings("ignore::joinscope.JoinScopeWarning")
def test_an_audit_shows_its_verdict_findings_and_curve():
    audit = joinscope.audit(clustered(600, spread=1), index="hnsw", hnsw_m=2, ef_construction=4, ef=10)
    shown = Page(audit._repr_html_())
    assert "The target is missed" in shown.text and f"{audit.recall:.4f}" in shown.text
    assert audit.findings and all(finding.partition(" In your code")[0] in shown.text for finding in audit.findings)
    assert len(shown.tags["polyline"]["points"].split()) == len(audit.report["curve"])

    marked = {"index": MARKUP, "findings": [MARKUP], "details": [{"title": MARKUP, "change": MARKUP}],
              "not_replayed": [MARKUP], "causes": {MARKUP: 1}}
    shown = Page(dataclasses.replace(audit, report=audit.report | marked).to_html())
    assert shown.text.count(MARKUP) == 6 and "script" not in shown.tags
