"""Hooks for MkDocs, which give the site the layout of the repository.

The pages link to the README, to examples and to published results, which lie outside `docs`. With
one layout, each link works both on the site and on the repository's page.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_ROOT = Path(__file__).parents[1]
_SHOWN = (
    "README.md",
    "docs/*",
    "examples/*/*",
    "results/published/**/*",
    "tests/inputs/chosen-depots.vrp",
)
# GitHub takes a backslash before these as an escape, and MkDocs would print it.
_ESCAPE = re.compile(r"\\\\|\\([&<$~])")


def on_page_markdown(markdown: str, **_: object) -> str:
    """Write those escapes as HTML entities."""
    return _ESCAPE.sub(lambda found: f"&#{ord(found[1])};" if found[1] else found[0], markdown)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Keep the theme's files, and replace the pages by the repository's."""
    shown = [file for file in files if file.src_dir != config.docs_dir]
    for path in sorted(path for pattern in _SHOWN for path in _ROOT.glob(pattern)):
        if path.is_file():
            name = path.relative_to(_ROOT).as_posix()
            shown.append(File(name, str(_ROOT), config.site_dir, config.use_directory_urls))
    return Files(shown)
