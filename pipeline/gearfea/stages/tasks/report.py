"""The stage that writes the report."""

from pathlib import Path
from typing import Any

from gearfea.engine.cache import Entry
from gearfea.inputs.template import as_toml
from gearfea.post.report import report


def page(folder: Path, summary: dict[str, Any], pictures: dict[str, tuple[Entry, str]]) -> dict[str, Any]:
    images = {name: (entry.folder / file).read_bytes() for name, (entry, file) in pictures.items()}
    (folder / "report.html").write_text(report(summary, images, as_toml(summary["config"])), encoding="utf-8")
    return {}
