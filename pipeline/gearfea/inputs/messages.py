"""Turns pydantic's errors into one message that names the key and the remedy."""

import json
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from gearfea.inputs.config import Config
from gearfea.inputs.values import KeyProblem

BOUNDS = {
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "{ge:g} or more",
    "less_than": "less than {lt:g}",
    "less_than_equal": "{le:g} or less",
}
KINDS = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "string": "text in quotes",
    "bool": "true or false",
    "list": "a list in square brackets",
    "too": "a list of 1 to 1000 values",
}


@cache
def known_keys() -> tuple[str, ...]:
    """Every dotted key and table name."""
    return tuple(_keys(Config, ""))


def _keys(model: type[BaseModel], prefix: str) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield prefix + name
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from _keys(kind, f"{prefix}{name}.")


def shown(value: Any) -> str:
    text = repr(value) if isinstance(value, float) else json.dumps(value, default=str, ensure_ascii=False)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown_key(key: str) -> str:
    """The message for a key that cannot be set, with the known key that was probably meant."""
    keys = list(known_keys())
    table, _, leaf = key.rpartition(".")
    siblings = [known.rpartition(".")[2] for known in keys if known.rpartition(".")[0] == table]
    elsewhere = sorted((k for k in keys if k.rpartition(".")[2] == leaf), key=lambda k: not k.startswith(table))
    near = get_close_matches(leaf, siblings, 1) or [name for name in siblings if leaf in name.split("_")]
    if key in keys:
        return f"{key} cannot be set here. Use a dotted key, such as gear1.teeth."
    guesses = elsewhere + [key[: -len(leaf)] + name for name in near]
    if table and not siblings:
        guesses = get_close_matches(key, keys, 1, 0)
    remedy = f"Did you mean {guesses[0]}?" if guesses else f"Use one of: {', '.join(siblings)}."
    return f"{key} is not a known key. {remedy}"


def validation_message(error: ValidationError) -> str:
    # A misspelt key also shows as a missing one, and is the better thing to say.
    problem = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    kind, context = problem["type"], problem.get("ctx", {})
    parts = [str(part) for part in problem["loc"]]
    if kind == "extra_forbidden":
        return unknown_key(".".join(parts))
    keys = set(known_keys())
    while parts and ".".join(parts) not in keys:  # drop list indices and the names of a union's branches
        parts.pop()
    key, cause = ".".join(parts), context.get("error")
    if isinstance(cause, KeyProblem):
        return f"{'.'.join([*parts, cause.key])} {cause}"
    if kind == "missing":
        return f"{key} is missing. Add it" + (f" under [{'.'.join(parts[:-1])}]." if parts[1:] else f" as [{key}].")
    remedy = (
        f"Use a table: [{key}], with its keys below." if kind in ("model_type", "dict_type") else remedy_for(problem)
    )
    if key.endswith("axial_offset"):
        remedy = remedy[:-1] + ' or "auto".'
    return f"{key} is {shown(problem['input'])}. {remedy}"


def remedy_for(problem: Mapping[str, Any]) -> str:
    kind, context = problem["type"], problem.get("ctx", {})
    if "error" in context:
        return str(context["error"])
    if kind in BOUNDS:
        return f"Use {BOUNDS[kind].format(**context)}."
    if kind == "literal_error":
        return f"Use {context['expected']}.".replace("'", '"')
    return f"Use {KINDS.get(kind.split('_')[0], 'another value')}."
