"""Reads a study's files into one config at one scale, and traces each fault back to its line."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from vrpbench.errors import InputError, suggestion
from vrpbench.formats.document import Document, fold_case, read_document
from vrpbench.storage import WORKFLOW
from vrpbench.validation import Place, first_fault

from .config import Config, Scale

PAPERS = WORKFLOW / "experiments"
_SCALES = get_args(Scale)
# A mapping with one of these keys is a value per scale. A lone `evidence` may be a user's name.
_MARKS_OF_SCALES = ("demo", "quick", "paper")
_STAND_INS = {"evidence": "quick"}  # for a scale that has no value of its own
_SECTIONS = ("variants", "tuning", "experiments")
_WORK = ("include", "tuning", "experiments")


@dataclass
class Sourced:
    """A config with the documents that it came from; the later ones take precedence."""

    config: Config
    documents: list[Document] = field(default_factory=list)

    @contextmanager
    def blaming(self, *place: str | int) -> Iterator[None]:
        """Add to an error the file and line of this place in the config."""
        try:
            yield
        except InputError as error:
            raise _fault(self.documents, place, str(error)) from None


def load_config(
    main: Path = Path("config.yaml"),
    others: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
) -> Sourced:
    """Read a study's config from `main`, its included files, `others` and `overrides`.

    `others` come from --configfile. One that lists work of its own replaces that of `main`.
    Without `main`, the study is the papers.
    """
    papers = sorted(path.stem for path in PAPERS.glob("*.yaml"))
    first = _read(main) if main.exists() else Document("default", {"include": papers})
    later = [_read_unless_empty(path) for path in others]
    if any(key in other.data for other in later for key in _WORK):
        first.data = {key: value for key, value in first.data.items() if key not in _WORK}
    documents = [first, *later]
    if overrides:
        documents.append(Document("--config", dict(overrides), {(key,): 0 for key in overrides}))

    # The scale and the included files must be known before the sections can be read.
    merged = _merged(documents)
    head = _validated({key: merged[key] for key in merged if key not in _SECTIONS}, documents)
    documents = [*_included(head.include, papers, documents), *documents]
    for document in documents:
        _choose_scale(document, head.scale)
    data = _merged(documents)
    for section in ("tuning", "experiments"):
        if isinstance(entries := data.get(section), dict):
            data[section] = {k: entry for k, entry in entries.items() if _exists(entry, head.scale)}
    return Sourced(_validated(data, documents), documents)


def _included(names: list[str], papers: list[str], documents: list[Document]) -> Iterator[Document]:
    """Read the papers and files that `documents` include by these names."""
    for index, name in enumerate(names):
        if name not in papers and not Path(name).is_file():
            cause = f"no paper or file is named {name!r}{suggestion(name, papers)}"
            raise _fault(documents, ("include", index), cause)
        included = _read_unless_empty(PAPERS / f"{name}.yaml" if name in papers else Path(name))
        if key := next((key for key in included.data if key not in _SECTIONS), None):
            raise _fault([included], (key,), f"an included file has only {', '.join(_SECTIONS)}")
        yield included


def _read_unless_empty(path: Path) -> Document:
    """Read a file that the user has named. An empty one would start another study than meant."""
    document = _read(path)
    if all(value is None for value in document.data.values()):
        raise InputError(f"{path}: is empty, or sets nothing")
    return document


def _read(path: Path) -> Document:
    """Read a YAML file, whatever the case of its keys."""
    document = read_document(path)
    fold_case(document, Config, also=_MARKS_OF_SCALES)
    return document


def _exists(entry: Any, scale: str) -> bool:
    """Tell whether an experiment or tuning exists at a scale. Faulty `scales` show later."""
    scales = entry.get("scales") if isinstance(entry, dict) else None
    valid = isinstance(scales, list) and all(each in _SCALES for each in scales)
    return not valid or scale in (scales or ())


def _choose_scale(document: Document, scale: str) -> None:
    """Replace each value that is given per scale, inside a variant, tuning or experiment."""

    def chosen(value: Any, place: Place) -> Any:
        if not isinstance(value, dict):
            return value
        if len(place) < 3 or not any(key in _MARKS_OF_SCALES for key in value):
            wanted = {k: v for k, v in value.items() if len(place) != 1 or _exists(v, scale)}
            return value | {key: chosen(item, (*place, key)) for key, item in wanted.items()}
        value = {key.lower() if key.lower() in _SCALES else key: v for key, v in value.items()}
        if stray := [key for key in value if key not in _SCALES]:
            cause = f"not a scale{suggestion(stray[0], _SCALES)}"
            raise _fault([document], (*place, stray[0]), cause)
        key = scale if scale in value else _STAND_INS.get(scale, scale)
        if key not in value:
            raise _fault([document], place, f"has no value for the scale {scale}")
        document.alias((*place, key), place)
        return chosen(value[key], place)

    document.data = chosen(document.data, ())


def _merged(documents: list[Document]) -> dict[str, Any]:
    """Merge the documents key by key. The later ones take precedence."""

    def merge(old: Any, new: Any, key: str) -> Any:
        # A budget is replaced whole: a limit left over from another file would cut runs short.
        if key == "budget" or not (isinstance(old, dict) and isinstance(new, dict)):
            return new
        return old | {name: merge(old.get(name), value, name) for name, value in new.items()}

    data: dict[str, Any] = {}
    for document in documents:
        data = merge(data, {k: v for k, v in document.data.items() if v is not None}, "")
    return data


def _validated(data: Any, documents: list[Document]) -> Any:
    """Check merged data against the schema, and trace its first fault to a line."""
    try:
        return Config.model_validate(data)
    except ValidationError as error:
        raise _fault(documents, *first_fault(error, Config)) from None


def _fault(documents: list[Document], place: Place, cause: str) -> InputError:
    """Return an error at the document that says the most about this place."""
    place = tuple(key for key in place if key != "[key]")
    source = max(
        reversed(documents), key=lambda each: each.depth(place), default=Document("config")
    )
    keys = ".".join(key for key in place if isinstance(key, str))
    return InputError(f"{source.where(place)}: {keys}: {cause}")
