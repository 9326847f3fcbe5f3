"""Writes the pages of the manual that follow from the code and from the published verdicts.

python manual/write_pages.py
"""

from pathlib import Path

from commands_page import commands_page
from config_page import config_page
from papers_page import papers_page
from references_page import references_page

DOCS = Path(__file__).parents[1] / "docs"
PAGES = {
    "commands.md": commands_page,
    "config.md": config_page,
    "papers.md": papers_page,
    "references.md": references_page,
}


def text_of(name: str) -> str:
    """Return a page as it should stand in the folder `docs`."""
    mark = "<!-- Written by manual/write_pages.py. Change its source, and run it again. -->"
    return "\n\n".join([*PAGES[name](), mark]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(text_of(page), encoding="utf-8")
