"""A YAML file that remembers the line of each value."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from vrpbench.errors import InputError
from vrpbench.validation import Place, first_fault

from .text import read_text

M = TypeVar("M", bound=BaseModel)

_MOST_VALUES = 500_000  # Aliases can make a small file expand without end.
_EXPONENT = re.compile(r"[+-]?\d+\.?\d*[eE][+-]?\d{1,3}")


@dataclass
class Document:
    name: str
    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[Place, int] = field(default_factory=dict)

    def depth(self, place: Place) -> int:
        """How much of `place` this document has."""
        return next((n for n in range(len(place), 0, -1) if place[:n] in self.lines), 0)

    def where(self, place: Place) -> str:
        line = self.lines.get(place[: self.depth(place)])
        return f"{self.name}, line {line}" if line else self.name


def read_document(path: Path) -> Document:
    document, text = Document(str(path)), read_text(path)
    try:
        loader = yaml.SafeLoader(text)
        root = loader.get_single_node()
        data = None if root is None else _value(root, (), loader, document)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if not isinstance(data, dict | None):
        raise InputError(f"{path}, line 1: expected a mapping of keys to values")
    document.data = data or {}
    return document


def _value(node: yaml.Node, place: Place, loader: yaml.SafeLoader, document: Document) -> Any:
    document.lines.setdefault(place, node.start_mark.line + 1)
    if len(document.lines) > _MOST_VALUES:
        raise InputError(f"{document.name}: has more than {_MOST_VALUES} values")
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, (*place, i), loader, document) for i, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        if not node.style and _EXPONENT.fullmatch(node.value):  # YAML 1.1 takes 1e-3 for text.
            return float(node.value)
        return node.value if node.tag.endswith(":timestamp") else loader.construct_object(node)
    assert isinstance(node, yaml.MappingNode)
    _refuse_repeated_keys(node, document)
    merged = yaml.MappingNode(node.tag, list(node.value))
    loader.flatten_mapping(merged)
    # Keys stay as they are written, so that a variant can be named `no` or `2024`.
    document.lines |= {(*place, key.value): key.start_mark.line + 1 for key, _ in merged.value}
    return {k.value: _value(item, (*place, k.value), loader, document) for k, item in merged.value}


def _refuse_repeated_keys(node: yaml.MappingNode, document: Document) -> None:
    seen = set()
    for key, _ in node.value:
        where = f"{document.name}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{where}: a key must be plain text")
        if key.value in seen:
            raise InputError(f"{where}: the key {key.value!r} is given twice")
        seen.add(key.value)


def read_model(path: Path, model: type[M]) -> M:
    document = read_document(path)
    try:
        return model.model_validate(document.data)
    except ValidationError as error:
        place, cause = first_fault(error, model)
        keys = ".".join(key for key in place if isinstance(key, str) and key != "[key]")
        raise InputError(": ".join(filter(None, (document.where(place), keys, cause)))) from None
