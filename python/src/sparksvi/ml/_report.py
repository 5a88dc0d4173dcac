import os
from dataclasses import dataclass
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory


@dataclass(frozen=True, repr=False)
class Report:
    """A model as one HTML page, which needs no network. A notebook shows it inline."""

    html: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page to a local file, which it replaces only once the page is whole."""
        target = Path(path).resolve()
        with TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder, "draft")
            draft.write_text(self.html, encoding="utf-8")
            draft.replace(target)

    def _repr_html_(self) -> str:
        # Without a base, the page's links to its sections would lead to the notebook's own address.
        page = self.html.replace("<head>", '<head><base href="about:srcdoc">', 1)
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            '<iframe title="The model\'s report" sandbox="allow-scripts"'
            f' style="width: 100%; height: 800px; border: 0" srcdoc="{escape(page)}"></iframe>'
        )

    def __repr__(self) -> str:
        return "<Report: show it in a notebook, or call save(path)>"
