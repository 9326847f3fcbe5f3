"""`vrpbench pin`."""

from typing import Annotated

import typer

from vrpbench.discovery.registry import find_solver
from vrpbench.study import pins
from vrpbench.study.config import Variant
from vrpbench.study.workplace import Workplace
from vrpbench.text_format import counted

from .common import say, settings_of


def pin(
    solver: Annotated[str, typer.Argument(help="A solver, a .py or .yaml file, or a variant.")],
    name: Annotated[str, typer.Option("--as", metavar="NAME", help="The new variant's name.")],
    param: Annotated[
        list[str] | None, typer.Option(metavar="K=V", help="A solver's parameter. Repeatable.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace another pin of this name.")
    ] = False,
) -> None:
    """Keep a copy of a solver's files and binary, as a variant that later changes leave alone."""
    workplace = Workplace()
    original = workplace.variant(solver)
    variant = Variant(
        solver=original.solver, params=original.params | settings_of("--param", param)
    )
    workplace.require_free(name)
    copy = pins.make_pin(name, variant, replace)
    workplace.store.keep_name(find_solver(variant.solver))  # so that its runs serve the pin
    inside, outside = pins.files_of(name, copy)
    say("pinned", f"{solver} as {name}: {counted(len(inside), 'file')} in {pins.folder_of(name)}")
    for path in outside:
        say("note", f"{path} is not copied. If it changes, the pin is refused.")
