"""To the workflow, a variant is a small file that any rule may write."""

import json
from pathlib import Path

from pydantic import ValidationError

from vrpbench.errors import InputError
from vrpbench.running.registry import find_solver
from vrpbench.storage import write_atomically
from vrpbench.validation import first_fault

from .config import Variant
from .document import read_document


def read_variant(path: Path) -> Variant:
    """JSON or YAML."""
    document = read_document(path)
    try:
        variant = Variant.model_validate(document.data)
        find_solver(variant.solver).resolve(variant.params)
    except ValidationError as error:
        place, cause = first_fault(error, Variant)
        raise InputError(f"{document.where(place)}: {place[0]}: {cause}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return variant


def variant_text(variant: Variant) -> str:
    find_solver(variant.solver).resolve(variant.params)
    return json.dumps(variant.model_dump(mode="json"), indent=2, ensure_ascii=False) + "\n"


def write_variant(path: Path, variant: Variant) -> None:
    write_atomically(path, variant_text(variant))
