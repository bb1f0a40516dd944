"""A MkDocs hook that lets pages link out of docs/, as they do when read in the repository.

The README becomes the home page. Any other file or folder that a page links to gets a page too.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[1]
DOCS, README = ROOT / "docs", ROOT / "README.md"

# A fenced block is matched first, so that nothing inside it is taken for a link.
_LINK = re.compile(r"^(`{3,}).*?^\1|\]\((?![a-z]+:|#)([^)#\s]+)", re.DOTALL | re.MULTILINE)
_IMAGES = (".png", ".svg", ".jpg")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    waiting = [README, *(DOCS / page.src_uri for page in files.documentation_pages())]
    seen = set(waiting)
    while waiting:
        source = waiting.pop()
        uri = _uri(source)
        file = files.get_file_from_path(uri)
        if file is None:
            file = File.generated(config, uri, content=b"", inclusion=InclusionLevel.NOT_IN_NAV)
            files.append(file)
        if source.suffix in _IMAGES:
            file.content_bytes = source.read_bytes()
            continue
        file.content_string, targets = _relinked(_markdown(source), source)
        waiting += {target for target in targets if not target.is_relative_to(DOCS)} - seen
        seen |= targets
    return files


def _uri(path: Path) -> str:
    """Where in the site a file of the repository goes."""
    if path == README:
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    name = path.relative_to(ROOT).as_posix().removeprefix(".")
    return f"repository/{name}{'' if path.suffix in ('.md', *_IMAGES) else '.md'}"


def _markdown(path: Path) -> str:
    title = f"# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.glob("[!._]*") if each.suffix in (".md", ".py"))
        return title + "".join(f"- [{name}]({path.name}/{name})\n" for name in names)
    text = path.read_text(encoding="utf-8")
    return text if path.suffix == ".md" else f"{title}`````{path.suffix[1:]}\n{text}\n`````\n"


def _relinked(markdown: str, source: Path) -> tuple[str, set[Path]]:
    """The text with its links led to the site's pages, and the files that they stand for."""
    targets = set()

    def relink(match: re.Match[str]) -> str:
        target = (source.parent / match[2]).resolve() if match[2] else None
        if target is None or not target.exists():  # MkDocs reports a broken link
            return match[0]
        targets.add(target)
        return f"]({posixpath.relpath(_uri(target), posixpath.dirname(_uri(source)) or '.')}"

    return _LINK.sub(relink, markdown), targets
