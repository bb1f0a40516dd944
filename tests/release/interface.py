"""The supported interface as plain data: commands with their options, names with signatures."""

import dataclasses
import enum
import importlib
import inspect
import re
from pathlib import Path

import typer

from ttcrp.cli import app

API_PAGES = Path(__file__).parents[2] / "docs" / "api"
_DIRECTIVE = re.compile(r"^::: (\S+)(?:\n +options:\n +members: \[(.*)\])?", re.MULTILINE)


def supported_objects():
    """What the manual's Python pages show: the members that they list, or a module's `__all__`."""
    for page in sorted(API_PAGES.glob("*.md")):
        for module_name, members in _DIRECTIVE.findall(page.read_text(encoding="utf-8")):
            module = importlib.import_module(module_name)
            for name in members.split(", ") if members else module.__all__:
                if not name.startswith("_"):
                    yield f"{module_name}.{name}", getattr(module, name)


def describe(thing):
    if inspect.isroutine(thing):
        return _signature(thing)
    if not inspect.isclass(thing):
        return {"value": _literal(thing)}
    described = {
        "bases": {
            base.__name__: True for base in thing.__mro__[1:] if base.__module__ == "builtins"
        }
    }
    if issubclass(thing, enum.Enum):
        described["members"] = {member.name: member.value for member in thing}
    elif issubclass(thing, BaseException):
        described |= _signature(thing.__init__) if inspect.isfunction(thing.__init__) else {}
    else:
        described |= _signature(thing)
    if issubclass(thing, tuple):  # programs unpack it, so it cannot grow
        described["fields"] = " ".join(thing._fields)
    return described | {"attributes": _attributes(thing)}


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": [each.name for each in parameters if each.kind < each.VAR_POSITIONAL],
        "required": [each.name for each in parameters if _is_required(each)],
        "parameters": {each.name: _literal(each.default) for each in parameters},
    }


def _is_required(parameter):
    is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    return parameter.default is parameter.empty and not is_variadic


def _literal(value):
    """A default that a program may rely on, or None."""
    if isinstance(value, enum.Enum):
        return value.value
    return value if isinstance(value, bool | int | float | str) else None


def _attributes(cls):
    names = (
        {field.name for field in dataclasses.fields(cls)}
        if dataclasses.is_dataclass(cls)
        else set()
    )
    for base in cls.__mro__:
        if base.__module__.startswith("ttcrp"):
            names |= {name for name in vars(base) if not name.startswith("_")}
    if issubclass(cls, enum.Enum):
        names -= set(cls.__members__)
    members = {name: inspect.getattr_static(cls, name, None) for name in sorted(names)}
    return {
        name: _signature(member) if inspect.isfunction(member) else {}
        for name, member in members.items()
    }


def commands(command=None, name="ttcrp"):
    """Each command's arguments and options, by its full name."""
    command = command or typer.main.get_command(app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    needed = [f"argument {place}" for place, each in enumerate(arguments) if each.required]
    found = {
        name: {
            "required": needed + [option.opts[0] for option in options if option.required],
            "arguments": [_parameter(argument) for argument in arguments],
            "options": {
                flag: _parameter(option) | {"takes_value": not option.is_flag}
                for option in options
                for flag in (*option.opts, *option.secondary_opts)
            },
        }
    }
    for child in command.list_commands(None) if hasattr(command, "list_commands") else ():
        found |= commands(command.get_command(None, child), f"{name} {child}")
    return found


def _parameter(parameter):
    choices = getattr(parameter.type, "choices", ())
    return {
        "default": _literal(parameter.default),
        "repeats": parameter.multiple or parameter.nargs == -1 or None,
        "choices": {str(choice): True for choice in choices},
    }
