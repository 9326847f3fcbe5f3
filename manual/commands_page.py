"""The reference of the command line, from its declarations."""

import inspect
from collections.abc import Iterator
from typing import Any

import typer
from markdown_table import table

from vrpbench.analysis.tables.as_markdown import escaped
from vrpbench.cli import app
from vrpbench.validation import choices_in

_OPENING = """# Commands

This page lists every command of `vrpbench`. `vrpbench COMMAND --help` prints the same, and
`vrpbench --version` the version. A study is run by `snakemake`, with
[these targets](experiments.md#targets).

The exit status is 0 when a command is done. It is 1 for an infeasible solution, no solution or a
mismatch, and 2 for bad input or a [fault of the machine](faults.md).
A duel has [its own](duels.md#verdicts)."""


def commands_page() -> Iterator[str]:
    """Yield the paragraphs of the page."""
    yield _OPENING
    group: Any = typer.main.get_command(app)
    for name, command in group.commands.items():
        arguments = [_name(each) for each in command.params if each.param_type_name == "argument"]
        yield f"## {name}"
        yield f"```text\n{' '.join(['vrpbench', name, *arguments])}\n```"
        yield inspect.cleandoc(command.help)
        if command.params:
            yield table(("Argument or option", "Meaning"), map(_row, command.params))


def _name(parameter: Any) -> str:
    """Write an argument as a placeholder, and an option as it is typed."""
    if parameter.param_type_name == "argument":
        name = str(parameter.metavar or parameter.name.upper())
        return name if parameter.required or "[" in name else f"[{name}]"
    return ", ".join(parameter.opts) + (f" {parameter.metavar}" if parameter.metavar else "")


def _row(parameter: Any) -> tuple[str, str]:
    """Describe an argument or option, with its choices and its default."""
    sentences = [escaped(parameter.help or "")]
    if choices := choices_in(parameter.type_descriptor.annotation):
        sentences.append(f"The choices are {', '.join(f'`{each}`' for each in choices)}.")
    if parameter.required and parameter.param_type_name == "option":
        sentences.append("It is required.")
    elif parameter.default is not None and parameter.default is not False:
        sentences.append(f"The default is `{parameter.default}`.")
    return f"`{_name(parameter)}`", " ".join(sentences).strip()
