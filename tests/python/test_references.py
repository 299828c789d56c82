"""What is made from --help: the reference of flags, the manual pages and completion."""

import subprocess
import sys

import pytest
from conftest import CLI, ROOT, WINDOW, needs_window

FROM_HELP = [sys.executable, ROOT / "resources/install/from_help.py"]

# As CLI11 prints it from 2.5 on.
WRAPPED_HELP = """#!/bin/sh
case $1 in
  --version) echo 1.0 ;;
  join) cat <<'TEXT' ;;
Write all pairs


joinscope-cli join [OPTIONS]


OPTIONS:
  -h,     --help              Print this help message and exit
          --output TEXT       A .csv, .tsv, .jsonl, .parquet or .npz file, in place of CSV on standard
                              output

Settings:
          --metric TEXT:{l2,cosine,ip,hamming}
                              l2 unless the file names another
          --method TEXT       auto: the cheapest plan that reaches --target-recall
                              mi-adapt: Merged index, with hybrid search for the queries that
                              score as out of distribution
TEXT
  *) printf 'Finds pairs.\\n\\n\\njoinscope-cli SUBCOMMAND\\n\\n\\nOPTIONS:\\n\\nSUBCOMMANDS:\\n  join\\n' ;;
esac
"""


def output_of(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


@pytest.fixture(params=["built", "wrapped"])
def program(request, tmp_path):
    if request.param == "built":
        return CLI
    (tmp_path / CLI.name).write_text(WRAPPED_HELP)
    (tmp_path / CLI.name).chmod(0o755)
    return tmp_path / CLI.name


def test_the_manual_page_has_each_commands_flags(program):
    page = output_of(*FROM_HELP, "man", program).replace("\\&", "").replace("\\-", "-").replace("\\:", "")
    assert ".SS join\n" in page and "\njoinscope-cli join [OPTIONS]\n" in page
    formats = ".csv, .tsv, .jsonl, .parquet or .npz"
    assert f"\\fB--output TEXT\\fP\nA {formats} file, in place of CSV on standard output\n" in page
    assert "\\fB--metric {l2,cosine,ip,hamming}\\fP\n" in page and "\n.br\nmi-adapt: " in page


def test_completion_offers_commands_flags_and_values(program):
    def offers(*words):
        script = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _joinscope "$1" "${@: -1}" "${@: -2:1}"'
        completion = ROOT / "resources/install/completion.bash"
        return output_of("bash", "-c", script + '; echo "${COMPREPLY[@]}"', completion, program, *words).split()

    assert offers("jo") == ["join"]
    assert offers("join", "--outp") == ["--output"]
    assert offers("join", "--metric", "c") == ["cosine"]
    assert offers("join", "--method", "mi-a") == ["mi-adapt"]


@needs_window
def test_the_reference_of_flags_is_current():
    remedy = "resources/install/from_help.py flags build/bin/joinscope-cli build/bin/joinscope >docs/flags.md"
    assert (ROOT / "docs/flags.md").read_text() == output_of(*FROM_HELP, "flags", CLI, WINDOW), remedy
