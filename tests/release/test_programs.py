"""A program that was written against a release keeps working."""

import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
from django.test import Client

from tests.release import surface

PINNED = Path(__file__).with_name("v1")
RELEASED = json.loads((PINNED / "surface.json").read_text())


def test_routes_keep_their_addresses_and_names():
    assert RELEASED["routes"].items() - surface.routes().items() == set()


def test_commands_keep_their_flags():
    now = surface.flags()
    lost = {name: set(its) - set(now[name]) for name, its in RELEASED["flags"].items()}
    assert not any(lost.values()), lost


@pytest.mark.parametrize("kind", ["settings", "tasks", "commands"])
def test_names_that_operators_use(kind):
    assert set(RELEASED[kind]) - set(getattr(surface, kind)()) == set()


def takes_the_same_calls(then, now):
    then, now = then.split(), now.split()
    old_names = {each.strip("*=") for each in then}
    by_place = [[each.rstrip("=") for each in its if each[0] != "*"] for its in (then, now)]
    optional = {each.strip("*=") for each in now if each.endswith("=")}
    return (
        by_place[1][: len(by_place[0])] == by_place[0]
        and old_names <= {each.strip("*=") for each in now}
        and all(each.strip("*=") in optional for each in then if each.endswith("="))
        and all(each.strip("*=") in optional | old_names for each in now)
    )


@pytest.mark.parametrize(
    ("now", "holds"),
    [("a b= *c *d=", True), ("a b= c", True), ("b= a *c", False), ("a b *c", False),
     ("a b=", False), ("a b= *c *d", False)],
)  # fmt: skip
def test_what_counts_as_the_same_calls(now, holds):
    assert takes_the_same_calls("a b= *c", now) is holds


def test_public_names_import_and_take_the_same_calls():
    changed = {}
    for module, names in RELEASED["names"].items():
        for name, then in names.items():
            thing = reduce(getattr, name.split("."), import_module(module))
            if then is not None and not takes_the_same_calls(then, surface.parameters(thing)):
                changed[module, name] = then
    assert changed == {}


def resolved(node, schema):
    while "$ref" in node or "allOf" in node:
        rest = {key: each for key, each in node.items() if key not in {"$ref", "allOf"}}
        if "allOf" in node:
            node = node["allOf"][0] | rest
        else:
            node = reduce(dict.get, node["$ref"].split("/")[1:], schema) | rest
    return node


def breaks(then, now, schemas, place, *, is_request):
    """All that was there is still there, and nothing more is asked for."""
    if isinstance(then, dict) and isinstance(now, dict):
        then, now = map(resolved, (then, now), schemas)
        if is_request and "properties" in now:
            yield from (f"{place} needs {each}" for each in asked(now) - asked(then))
        for key in then.keys() - {"description", "summary", "operationId", "title"}:
            if key in now:
                inside = is_request or key in {"requestBody", "parameters"}
                yield from breaks(then[key], now[key], schemas, f"{place} {key}", is_request=inside)
            else:
                yield f"{place} has lost {key}"
    elif place.endswith(" parameters"):
        named = ({each["name"]: each for each in its} for its in (then, now))
        yield from breaks(*named, schemas, f"{place}:", is_request=True)
    elif place.endswith((" enum", " required")) and isinstance(then, list):
        if not (is_request and place.endswith("required")):
            yield from (f"{place} has lost {each}" for each in set(then) - set(now))
    elif not place.endswith(" oneOf") and then != now:
        yield f"{place} was {then}, and is {now}"


def asked(node):
    return set(node.get("required", ()))


def test_the_api_keeps_its_routes_fields_and_values(db):
    then = json.loads((PINNED / "schema.json").read_text())
    now = json.loads(Client().get("/api/v1/schema/?format=json").content)
    assert list(breaks(then["paths"], now["paths"], (then, now), "", is_request=False)) == []

    del now["components"]["schemas"]["Batch"]["properties"]["de"]
    found = breaks(then["paths"], now["paths"], (then, now), "", is_request=False)
    assert "has lost de" in next(found)
