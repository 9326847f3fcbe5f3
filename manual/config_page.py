"""The reference of the config's keys, from its schema."""

import json
from collections.abc import Iterator
from typing import Any

from markdown_table import table

from vrpbench.study.config import Config

_OPENING = """# Config keys

This page lists every key of `config.yaml`. [Experiments](experiments.md) explains how they work
together. Any value in a variant, an experiment or a tuning may also be given
[for each scale](experiments.md#scales)."""

# The heading of each model of the schema.
_HEADINGS = {
    "VariantConfig": "A variant",
    "ExperimentConfig": "An experiment",
    "BudgetConfig": "A budget",
    "PublishedTime": "A published time",
    "Statistics": "Statistics",
    "UntilDecided": "Until decided",
    "Claim": "A claim",
    "PublishedTableConfig": "A published table",
    "TuningConfig": "A tuning",
    "Span": "A range to tune",
    "FigureConfig": "Figures",
}
_ELSEWHERE = {"DroneSettings": "drones.md#settings"}

Schema = dict[str, Any]


def config_page() -> Iterator[str]:
    """Yield the paragraphs of the page."""
    schema = Config.model_json_schema()
    yield _OPENING
    yield from _section("The study", schema)
    for model, heading in _HEADINGS.items():
        yield from _section(heading, schema["$defs"][model])


def _section(heading: str, model: Schema) -> Iterator[str]:
    """Yield the heading and the table of a model's keys."""
    required = model.get("required", ())
    rows = [
        (f"`{key}`", _meaning(field), "Required" if key in required else _default(field))
        for key, field in model["properties"].items()
    ]
    yield f"## {heading}"
    yield table(("Key", "Meaning", "Default"), rows)


def _meaning(field: Schema) -> str:
    """Describe a key, with its choices and a link to its own keys."""
    sentences = [f"{field['description'].removesuffix('.')}."]
    if choices := [f"`{each}`" for values in _found(field, "enum") for each in values]:
        sentences.append(f"The choices are {', '.join(choices)}.")
    for model in dict.fromkeys(each.rpartition("/")[2] for each in _found(field, "$ref")):
        link = _ELSEWHERE.get(model) or f"#{_HEADINGS[model].lower().replace(' ', '-')}"
        sentences.append(f"See [its keys]({link}).")
    return " ".join(sentences)


def _default(field: Schema) -> str:
    """Write a key's default, unless it is empty or has keys of its own."""
    value = field.get("default")
    if value is None or value == [] or isinstance(value, dict):
        return ""
    return "`" + json.dumps(value).replace('"', "") + "`"


def _found(part: Any, key: str) -> Iterator[Any]:
    """Yield the values of a key at any depth of a part of the schema."""
    if isinstance(part, dict):
        yield from [part[key]] if key in part else []
        part = list(part.values())
    if isinstance(part, list):
        for item in part:
            yield from _found(item, key)
