"""Describe the public surface as a set of facts, each of which a later release must keep.

`python -m tests.promises.surface > tests/promises/surface-VERSION.txt` records a release.
"""

import inspect
import json
import tempfile
from pathlib import Path

import click

import cavity
import cavity_client
from cavity.registry import ANALYSES, KINDS
from cavity_backend.api.app import create_app
from cavity_backend.api.catalogue import list_analyses
from cavity_backend.config import Config
from cavity_cli.main import cavity as command
from tests.cli_support import write

# Settings that bring further keys into a summary.
RUNS = {
    "align": [{}, {"shuffles": 1}],
    "pair": [{}],
    "clique": [{}, {"size": 4}, {"size": 4, "dense": True}],
    "find": [{}],
    "count": [{}, {"shuffles": 2}],
    "qap": [{}],
}


def function_of(name):
    return getattr(cavity, {"qap": "quadratic_assignment"}.get(name, name.replace("-", "_")))


def _fields(schema, schemas, path="", depth=0):
    """The path of every field within a JSON schema, and whether it is required."""
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rsplit("/", 1)[1]]
    for option in schema.get("anyOf", ()):
        yield from _fields(option, schemas, path, depth)
    for inner in (schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from _fields(inner, schemas, f"{path}[]", depth)
    for name, inner in schema.get("properties", {}).items() if depth < 3 else ():
        yield f"{path}.{name}", name in schema.get("required", ())
        yield from _fields(inner, schemas, f"{path}.{name}", depth + 1)


def routes():
    api = create_app().openapi()
    schemas = api["components"]["schemas"]
    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            route = f"route {method.upper()} {path}"
            taken = {
                f"{p['in']}.{p['name']}": p.get("required") for p in operation.get("parameters", ())
            }
            for body in operation.get("requestBody", {}).get("content", {}).values():
                taken |= dict(_fields(body["schema"], schemas, "body"))
            yield from (f"{route} takes {name}" for name in taken)
            yield f"{route} needs {sorted(name for name in taken if taken[name])}"
            for status, reply in operation["responses"].items():
                if status.startswith("2"):
                    yield f"{route} answers {status}"
                    schema = reply.get("content", {}).get("application/json", {}).get("schema", {})
                    yield from (f"{route} gives {name}" for name, _ in _fields(schema, schemas))


def commands(group=command, prefix="cavity"):
    context = click.Context(group)
    for name in group.list_commands(context):
        own, line = group.get_command(context, name), f"{prefix} {name}"
        if isinstance(own, click.Group):
            yield from commands(own, line)
        yield f"command {line} needs {[p.name for p in own.params if p.required]}"
        for option in (p for p in own.params if isinstance(p, click.Option)):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"command {line} takes {flag} with {0 if option.is_flag else option.nargs}"
                for choice in getattr(option.type, "choices", ()):
                    yield f"command {line} takes {flag} {choice}"


def _signature(name, function, more=()):
    """`more` are the keywords that it takes through `**`."""
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    yield f"python {name} needs {[p.name for p in named if p.default is p.empty]}"
    for at, parameter in enumerate(named):
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"python {name} takes {parameter.name} at {at}"
        yield f"python {name} takes {parameter.name}"
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        yield from (f"python {name} takes {keyword}" for keyword in more)


def python():
    keywords = {function_of(name): each.params.model_fields for name, each in ANALYSES.items()}
    keywords[cavity.read_graph] = KINDS["graph"].options.model_fields
    for module in (cavity, cavity_client):
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield f"python {name}"
            if inspect.isfunction(value):
                yield from _signature(name, value, keywords.get(value, ()))
            for member, own in vars(value).items() if inspect.isclass(value) else ():
                if member == "__init__" or not member.startswith("_"):
                    yield f"python {name}.{member}"
                    if inspect.isfunction(own):
                        yield from _signature(f"{name}.{member}", own)


def catalogue():
    yield from (f"setting CAVITY_{name.upper()}" for name in Config.model_fields)
    for analysis in list_analyses():
        job = f"job {analysis.name}"
        yield f"{job} needs {[slot.name for slot in analysis.slots if slot.required]}"
        yield from (f"{job} download {name}" for name in analysis.downloads)
        groups = {f"input {slot.name} ({slot.kind})": slot.options for slot in analysis.slots}
        groups |= {f"generator {each.name}": each.settings for each in analysis.generators}
        for group, fields in (groups | {"params": analysis.params}).items():
            yield from (f"{job} {group} takes {field.name}" for field in fields)


def results():
    for name, runs in RUNS.items():
        example = ANALYSES[name].generators[0]
        with tempfile.TemporaryDirectory() as folder:
            paths = write(Path(folder), example.make(example.settings()))
            for settings in runs:
                result = function_of(name)(**paths, effort="fast", **settings)
                run = f"result {name} {json.dumps(settings)}"
                yield from (f"{run} summary {key}" for key in result.summary)
                for at, column in enumerate(result.table.columns):
                    yield f"{run} column {column} at {at}"


PARTS = {
    ("route",): routes,
    ("command",): commands,
    ("python",): python,
    ("job", "setting"): catalogue,
    ("result",): results,
}

if __name__ == "__main__":
    print("\n".join(sorted({fact for part in PARTS.values() for fact in part()})))
