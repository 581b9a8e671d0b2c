"""Lists the public interface of the installed gearfea. Run at a release, it writes that release's record:

PYTHONPATH=tests python tests/released/interface.py tests/released/COMMIT
"""

import inspect
import json
import shutil
import sys
import tempfile
from pathlib import Path

import typer

import gearfea
from gearfea.cli.main import app
from support import CONFIGS, SMALL, changed

PARALLEL = changed(
    SMALL,
    {
        "name": "parallel",
        "gears.material.name": "case-carburized",
        "gears.material.yield_strength": 1500,
        "gears.thickness_allowance": -0.02,
        "gears.relief.tip_um": 4,
        "gears.relief.tip_length": 1,
        "pair.bearing_span": 60,
        "contact.positions": 8,
        "check.speed_range_rpm": [500, 1500],
    },
)
CROSSED = changed(PARALLEL, {"name": "crossed", "gears.helix_angle": 45, "gears.hand": "right", "gears.face_width": 14})


def python_names():
    """For a function its parameters, each with its kind and default; for a class its attributes and ancestors too."""

    def described(thing):
        found = {}
        if not (inspect.isclass(thing) and issubclass(thing, Exception)):
            parameters = inspect.signature(thing).parameters.values()
            found["parameters"] = [
                [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
            ]
        if inspect.isclass(thing):
            found["attributes"] = sorted(name for name in dir(thing) if not name.startswith("_"))
            found["ancestors"] = [each.__name__ for each in thing.__mro__]
        return found

    return {name: described(getattr(gearfea, name)) for name in gearfea.__all__}


def commands():
    """Each command's arguments and flags, with how many values each takes, whether it is required, and its default."""
    group = typer.main.get_command(app)
    return {
        name: {
            flag: [each.nargs, each.required, str(each.default)]
            for each in command.params
            for flag in each.opts + each.secondary_opts
        }
        for name, command in {"": group, **group.commands}.items()
    }


def key_paths(value, path=""):
    """The dotted path of every key. The items of a list share the path `[]`."""
    if isinstance(value, dict):
        return {f"{path}.{key}"[1:] for key in value}.union(*(key_paths(v, f"{path}.{k}") for k, v in value.items()))
    if isinstance(value, list):
        return set().union(*(key_paths(item, f"{path}[]") for item in value))
    return set()


def outputs(folder):
    """The result keys and the files of one call of each command."""
    calls = {
        "geometry": lambda at: gearfea.data_sheet(CROSSED, plot=True, shaft_angles=(89, 91), workspace=at),
        "design": lambda at: gearfea.design(90, 60, 2, module=2, count=1),
        "shaving": lambda at: gearfea.shaving(CONFIGS / "tools/shaving.toml"),
        "hobbing": lambda at: gearfea.hobbing(CONFIGS / "tools/hobbing.toml"),
        "tca": lambda at: gearfea.tca(PARALLEL, error_map=True, map_range=1, max_te_um=5, positions=12, workspace=at),
        "rate": lambda at: gearfea.rate(CROSSED),
        "run": lambda at: gearfea.run(PARALLEL, workspace=at),
        "export": lambda at: gearfea.export(PARALLEL, ["inp", "step", "stl", "dxf", "msh"], workspace=at),
        "batch": lambda at: gearfea.batch(PARALLEL, check=True, workers=1, workspace=at),
        "check": lambda at: gearfea.check(PARALLEL, workspace=at),
    }
    found = {}
    for name, call in calls.items():
        shutil.rmtree(folder / "results", ignore_errors=True)
        keys = key_paths(call(folder).summary)
        files = (path.relative_to(folder).as_posix() for path in folder.glob("results/**/*") if path.is_file())
        found[name] = {"keys": sorted(keys), "files": sorted(files)}
    return found


def config_keys():
    """Each dotted key, with its default."""
    from pydantic import BaseModel

    def within(table, path):
        for name, field in table.model_fields.items():
            kinds = [field.annotation, *getattr(field.annotation, "__args__", ())]
            if inner := [kind for kind in kinds if inspect.isclass(kind) and issubclass(kind, BaseModel)]:
                yield from within(inner[0], f"{path}{name}.")
            else:
                yield path + name, "required" if field.is_required() else field.default

    from gearfea.inputs.config import Config

    return dict(within(Config, ""))


if __name__ == "__main__":
    record = Path(sys.argv[1])
    record.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        parts = {"python": python_names(), "commands": commands(), "config": config_keys()}
        parts["outputs"] = outputs(Path(scratch))
        shutil.copy(Path(scratch, "results/parallel/summary.json"), record)
    (record / "interface.json").write_text(json.dumps(parts, indent=1) + "\n", encoding="utf-8")
