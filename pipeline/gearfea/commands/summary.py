"""What every command's JSON starts with."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from gearfea.commands.source import Source, source_at
from gearfea.engine.keys import versions
from gearfea.engine.results import SCHEMA_VERSION
from gearfea.findings import Finding
from gearfea.inputs.config import Config
from gearfea.inputs.doubts import doubts
from gearfea.inputs.job import filled_in

SEVERITIES = ("error", "warning", "note")


@dataclass(frozen=True)
class Inputs:
    """A command's config, where it came from, and the findings on what it means for earlier results."""

    config: Config
    source: Source
    findings: tuple[Finding, ...] = ()


def inputs_of(config: Config) -> Inputs:
    """The inputs of a command that has nothing to do with a workspace."""
    return Inputs(config, source_at(config._file, ".").with_digests(filled_in(config)))


def summarised(inputs: Inputs, values: dict[str, Any], findings: Iterable[Finding] = ()) -> dict[str, Any]:
    """A command's summary: the common heading, its values, and its findings with the doubts about the config."""
    config = inputs.config
    heading = {"schema_version": SCHEMA_VERSION, "name": config.name, "versions": versions()}
    heading |= {"source": asdict(inputs.source), "config": filled_in(config)}
    return heading | values | {"findings": listed([*findings, *doubts(config), *inputs.findings])}


def listed(findings: Iterable[Finding]) -> list[dict[str, str]]:
    """The findings as JSON, the gravest first."""
    return [asdict(finding) for finding in sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))]
