"""The list of references, from the BibTeX file that a study's manuscript cites too."""

from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from pybtex.database import parse_string
from pybtex.richtext import Text

from vrpbench.analysis.tables.as_markdown import escaped

_OPENING = """# References

These are the sources of the solvers, the instances, the published results and the tests. An entry
has a DOI where we could verify it."""


def references_page() -> Iterator[str]:
    """Yield the paragraphs of the page."""
    bibliography = (files("vrpbench.analysis.latex") / "references.bib").read_text(encoding="utf-8")
    yield _OPENING
    yield "\n".join(map(_item, parse_string(bibliography, "bibtex").entries.values()))


def _plain(latex: str) -> str:
    """Turn a field into Markdown."""
    return escaped(Text.from_latex(latex).render_as("text"))


def _item(entry: Any) -> str:
    """Write an entry as an item of a list."""
    fields = entry.fields
    *others, last = (_plain(" ".join(each.last_names)) for each in entry.persons["author"])
    authors = f"{', '.join(others)} and {last}" if others else last
    place = fields.get("journal") or fields.get("booktitle") or fields["howpublished"]
    text = f"- {authors} ({fields['year']}). {_plain(fields['title'])}. *{_plain(place)}*"
    if "volume" in fields:
        number = f"({fields['number']})" if "number" in fields else ""
        text += f" {fields['volume']}{number}, {_plain(fields['pages'])}"
    doi = fields.get("doi")
    return f"{text}. [doi:{escaped(doi)}](https://doi.org/{doi})" if doi else f"{text}."
