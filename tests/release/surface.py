"""What a program can be written against: routes, flags, settings, tasks and public names."""

import argparse
import inspect
import pkgutil
import re
from enum import Enum
from importlib import import_module
from pathlib import Path
from unittest import mock

from django.core.management import get_commands
from django.db.models import Model
from django.urls import URLResolver, get_resolver

from portal.celery import app
from portal.cli import arguments

PROMISED = """colorimetry evidence audit.models parties.models parties.actions tolerances.models
    tolerances.actions measurements.models measurements.actions disputes.models disputes.actions
    reports.models reports.actions"""


def routes(patterns=None, prefix=""):
    found = {}
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            found |= routes(each.url_patterns, prefix + str(each.pattern))
        else:
            found[prefix + str(each.pattern)] = each.name
    return found


def flags():
    with mock.patch.object(argparse.ArgumentParser, "parse_args", lambda parser, _argv: parser):
        parser = arguments.parse([])
    return {
        name: sorted(
            f"{flag}={choice}".removesuffix("=")
            for action in command._actions
            for flag in action.option_strings or [action.dest]
            for choice in action.choices or [""]
        )
        for name, command in parser._subparsers._group_actions[0].choices.items()
    }


def settings():
    source = "".join(path.read_text() for path in Path(arguments.__file__).parents[1].rglob("*.py"))
    return sorted(
        set(re.findall(r'"(SHADEBOOK_[A-Z_]+|DATABASE_URL|CELERY_\w+|EMAIL_URL)"', source))
    )


def tasks():
    app.loader.import_default_modules()
    return sorted(name for name in app.tasks if not name.startswith("celery."))


def commands():
    return sorted(name for name, package in get_commands().items() if package == "portal")


def parameters(thing):
    """Each as `name`, with `*` before one that is by keyword only and `=` after an optional one."""
    if not (inspect.isroutine(thing) or inspect.isclass(thing)):
        return None
    if inspect.isclass(thing) and issubclass(thing, Enum | Model | Exception):
        return None
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return " ".join(
        "*" * (each.kind in {each.KEYWORD_ONLY, each.VAR_KEYWORD})
        + each.name
        + "=" * (each.default is not each.empty or "VAR" in each.kind.name)
        for each in found
    )


def _modules():
    for name in PROMISED.split():
        yield (module := import_module(name))
        for each in pkgutil.walk_packages(getattr(module, "__path__", []), f"{name}."):
            yield import_module(each.name)


def _is_its_own(module, name, thing):
    if inspect.ismodule(thing) or name.startswith("_"):
        return False
    if inspect.isclass(thing) or inspect.isroutine(thing):
        is_gathered = hasattr(module, "__path__") and thing.__module__.startswith(module.__name__)
        return thing.__module__ == module.__name__ or is_gathered
    return bool(re.search(rf"^(\w+, )*{name}\b[^=\n(]* = ", inspect.getsource(module), re.M))


def names():
    """For each module, its public names and theirs, with the parameters of those that take any."""
    found = {}
    for module in _modules():
        own = found[module.__name__] = {}
        for name, thing in vars(module).items():
            if not _is_its_own(module, name, thing):
                continue
            own[name] = parameters(thing)
            if inspect.isclass(thing) and thing.__module__ == module.__name__:
                for member in (each for each in vars(thing) if not each.startswith("_")):
                    if hasattr(thing, member):
                        own[f"{name}.{member}"] = parameters(getattr(thing, member))
    return found


def surface():
    return {each.__name__: each() for each in (routes, flags, settings, tasks, commands, names)}
