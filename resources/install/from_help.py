#!/usr/bin/env python3
"""Makes the references from the built programs' --help, and so from the flags' declarations.

    from_help.py man PROGRAM                  a manual page
    from_help.py flags COMMAND_LINE WINDOW    docs/flags.md
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

TEXT_COLUMN = 30
CHOICE = re.compile(r"[a-z][a-z-]*: ")


@dataclass
class Entry:
    """A flag, or a subcommand. Its text has a line for each choice that is explained."""

    names: str
    value: str
    text: list[str]


@dataclass
class Command:
    words: list[str]
    summary: str
    usage: str
    groups: dict[str, list[Entry]] = field(default_factory=dict)


def output_of(*words: str) -> str:
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def entry_of(line: str) -> Entry:
    """CLI11 puts the text beside a short head, and under a long one."""
    beside = re.match(r"  \S|\S (?!Excludes:|Needs:|[A-Z]{2,}\b(?!: )|in \[|x \d)[A-Za-z]", line[TEXT_COLUMN - 2:])
    head, text = (line[:TEXT_COLUMN], [line[TEXT_COLUMN:].strip()]) if beside else (line, [])
    names, _, value = re.sub(r", +", ",", head.strip()).partition(" ")
    value = re.sub(r"(^| )(Excludes:|Needs:|REQUIRED|\.\.\.|x \d).*|:[A-Z]+\b.*|TEXT:", "", value)
    return Entry(names, value, text)


def commands_of(program: str, words: list[str]) -> Iterator[Command]:
    """Reads the help of CLI11 before 2.5, and that of later ones, which wrap and indent it anew."""
    lines = [line.rstrip() for line in output_of(program, *words, "--help").splitlines() if line.strip()]
    first = next(at for at, line in enumerate(lines) if re.fullmatch(r"[A-Z].*:", line))
    usage = re.sub(r"^(Usage: )?\S+", Path(program).name, lines[first - 1])
    command = Command(words, " ".join(lines[:first - 1]), usage)
    entries: list[Entry] = []
    for line in lines[first:]:
        if not line.startswith(" "):
            entries = command.groups.setdefault(line[:-1].capitalize() if line.isupper() else line[:-1], [])
        elif line[:TEXT_COLUMN].strip():
            entries.append(entry_of(line))
        elif entries[-1].text and not (CHOICE.match(line.strip()) and CHOICE.match(entries[-1].text[0])):
            entries[-1].text[-1] += " " + line.strip()
        else:
            entries[-1].text.append(line.strip())
    headings = [heading for heading in command.groups if heading.endswith("commands")]
    below = [entry for heading in headings for entry in command.groups.pop(heading)]
    command.groups["Options"] = [entry for entry in command.groups["Options"] if entry.names != "-h,--help"]
    yield command
    for entry in below:
        yield from commands_of(program, [*words, entry.names])


def man_page(program: str) -> Iterator[str]:
    def escaped(text: str) -> str:
        return "\\&" + text.replace("\\", "\\e").replace("-", "\\-")

    name = Path(program).name
    yield f'.TH {name.upper()} 1 "" "{output_of(program, "--version").strip()}" "JoinScope"\n.nh\n.ad l'
    spelled_out: dict[str, str] = {}
    for number, command in enumerate(commands_of(program, [])):
        title = " ".join(command.words)
        if number == 0:
            yield f".SH NAME\n{name} \\- {command.summary}\n.SH SYNOPSIS\n{escaped(command.usage)}\n.SH OPTIONS"
        else:
            yield (".SH COMMANDS\n" if number == 1 else "") + f".SS {title}\n{escaped(command.summary)}"
            yield f".PP\n{escaped(command.usage)}"
        for group, entries in command.groups.items():
            first = spelled_out.setdefault(repr(entries), title) if entries else None
            if first == title:
                yield f'.PP\n.I "{escaped(group)}"'
                for entry in entries:
                    head = escaped(f"{entry.names} {entry.value}".strip()).replace(",", ",\\:")
                    yield f".TP\n\\fB{head}\\fP\n" + "\n.br\n".join(map(escaped, entry.text))
            elif first is not None:
                yield f".PP\n{group.partition(' (')[0]}: as for \\fB{first}\\fP."
    yield """.SH EXIT STATUS
0; 1 for bad input or a failure; 2 for wrong usage; 130 when interrupted.
.SH FILES
.TP
.I ~/.cache/joinscope
Indexes and maps that were built before, or under $XDG_CACHE_HOME.
.SH SEE ALSO
.BR joinscope (1),
.BR joinscope\\-cli (1),
and the manual in share/doc/joinscope."""


def flag_line(entry: Entry) -> str:
    choices = f" {entry.value}" if entry.value.startswith("{") and len(entry.value) < 70 else ""
    text = "A [method](algorithms.md#methods) (auto)" if len(entry.text) > 1 else entry.text[0]
    return f"- `{entry.names}{choices}`: {text}."


def flag_reference(command_line: str, window: str) -> Iterator[str]:
    """Each flag is explained once: in the group that commands share, or under its first command."""
    commands = list(commands_of(command_line, []))[1:]
    commands += commands_of(window, [])
    shared: dict[str, dict[str, Entry]] = {group: {} for group in commands[0].groups if group != "Options"}
    told = set()
    yield "# Commands and flags\n"
    yield "`resources/install/from_help.py` generates this page. Defaults stand in brackets."
    yield "`joinscope-cli COMMAND --help` says which of the shared flags a command takes.\n"
    yield "## Commands\n"
    for command in commands:
        yield f"- **{' '.join(command.words) or 'joinscope (the window)'}**: {command.summary.rstrip('.')}."
        again = []
        for group, entries in command.groups.items():
            for entry in (entry for entry in entries if entry.names.startswith("-")):
                if group in shared:
                    shared[group].setdefault(entry.names.partition(",")[0], entry)
                elif flag_line(entry) in told:
                    again.append(entry.names)
                else:
                    told.add(flag_line(entry))
                    yield "  " + flag_line(entry)
        if again:
            yield f"  - `{' '.join(again)}`, as above."
    for group, members in shared.items():
        yield f"\n## {group}\n"
        yield from map(flag_line, members.values())


if __name__ == "__main__":
    if (sys.argv[1:2], len(sys.argv)) not in ((["man"], 3), (["flags"], 4)):
        sys.exit(__doc__)
    print("\n".join(man_page(sys.argv[2]) if sys.argv[1] == "man" else flag_reference(*sys.argv[2:])))
