"""What every command's JSON starts with, and the frame in which a command replaces its earlier results."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from gearfea.engine.cache import Workspace
from gearfea.engine.keys import versions
from gearfea.engine.results import MARKER, SCHEMA_VERSION, mark_outdated, writing
from gearfea.errors import GearfeaError
from gearfea.findings import Finding
from gearfea.inputs.config import Config
from gearfea.inputs.doubts import doubts
from gearfea.inputs.job import filled_in
from gearfea.inputs.reading import ConfigSource, blamed_on, default_name, read_tables, validated

SEVERITIES = ("error", "warning", "note")


def summarised(config: Config, values: dict[str, Any], findings: Iterable[Finding] = ()) -> dict[str, Any]:
    """A command's summary: the common heading, its values, and its findings with the doubts about the config."""
    heading = {"schema_version": SCHEMA_VERSION, "name": config.name, "versions": versions()}
    return heading | {"config": filled_in(config)} | values | {"findings": listed([*findings, *doubts(config)])}


def listed(findings: Iterable[Finding]) -> list[dict[str, str]]:
    """The findings as JSON, the gravest first."""
    return [asdict(finding) for finding in sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))]


@contextmanager
def replacing_results(source: ConfigSource, workspace: Workspace) -> Iterator[Config]:
    """Read the config. Earlier results of its name are marked as outdated until `publish` replaces them."""
    earlier, name = None, default_name(source)
    try:
        with blamed_on(source), writing(workspace):
            try:
                tables = read_tables(source)
                name = tables["name"]
            finally:
                earlier = mark_outdated(workspace, name)
            yield validated(tables)
    except GearfeaError as error:
        if earlier is not None:
            error.args = (f"{error}\n{earlier} still holds an earlier run's results, and is marked by {MARKER}.",)
        raise
