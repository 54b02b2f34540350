"""Write docs/api.md from the docstrings of the names in `qspcap.__all__`. Run it by `make docs`.

Signatures are read from the source, so that the page is the same on every machine and Python.
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import qspcap

PAGE = Path(__file__).parent.parent / "docs" / "api.md"
_INTRODUCTION = """\
# API reference

These are the names in `qspcap.__all__`, which keep working in every later release. The
[tutorial](tutorial.md) shows them together. `make docs` writes this page from their docstrings, and
the tests run every example on it."""
# The heading of a section in a docstring.
_SECTION = re.compile(r"^(Args|Attributes|Returns|Yields|Raises|Examples?):\n", re.MULTILINE)
_LISTS = ("Args", "Attributes", "Raises")
# A signature that is wider than this takes a line for each parameter.
_WIDTH = 90

Definition = ast.FunctionDef | ast.ClassDef


def definition_of(name: str) -> Definition:
    """The syntax tree of a public function or class."""
    (definition,) = ast.parse(inspect.getsource(getattr(qspcap, name))).body
    assert isinstance(definition, Definition)
    # A class is shown with the fields and methods that it inherits within qspcap.
    for base in getattr(getattr(qspcap, name), "__mro__", ())[1:]:
        if base.__module__.startswith("qspcap."):
            (inherited,) = ast.parse(inspect.getsource(base)).body
            assert isinstance(inherited, ast.ClassDef)
            own = {member.name for member in public_members(definition)}
            definition.body[1:1] = [
                node for node in inherited.body[1:] if getattr(node, "name", None) not in own
            ]
    return definition


def public_members(definition: Definition) -> list[ast.FunctionDef]:
    """A class's public methods and properties. A function has none."""
    if isinstance(definition, ast.FunctionDef):
        return []
    functions = [node for node in definition.body if isinstance(node, ast.FunctionDef)]
    return [function for function in functions if not function.name.startswith("_")]


def _parameter(name: str, annotation: ast.expr | None, default: ast.expr | None) -> str:
    text = name if annotation is None else f"{name}: {ast.unparse(annotation)}"
    return text if default is None else f"{text} = {ast.unparse(default)}"


def _fields(definition: ast.ClassDef) -> Iterator[str]:
    if any("kw_only=True" in ast.unparse(decorator) for decorator in definition.decorator_list):
        yield "*"
    for node in definition.body:
        if isinstance(node, ast.AnnAssign) and not ast.unparse(node.target).startswith("_"):
            yield _parameter(ast.unparse(node.target), node.annotation, node.value)


def _arguments(arguments: ast.arguments) -> Iterator[str]:
    no_defaults = [None] * (len(arguments.args) - len(arguments.defaults))
    for argument, default in zip(arguments.args, no_defaults + arguments.defaults, strict=True):
        if argument.arg not in ("self", "cls"):
            yield _parameter(argument.arg, argument.annotation, default)
    if arguments.vararg:
        yield _parameter(f"*{arguments.vararg.arg}", arguments.vararg.annotation, None)
    elif arguments.kwonlyargs:
        yield "*"
    for argument, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        yield _parameter(argument.arg, argument.annotation, default)
    if arguments.kwarg:
        yield _parameter(f"**{arguments.kwarg.arg}", arguments.kwarg.annotation, None)


def parameters(definition: Definition) -> list[str]:
    """A function's parameters or a class's fields as they are written, with any bare `*`."""
    if isinstance(definition, ast.ClassDef):
        return list(_fields(definition))
    return list(_arguments(definition.args))


def _signature(name: str, definition: Definition) -> str:
    returns = definition.returns if isinstance(definition, ast.FunctionDef) else None
    result = ast.unparse(returns).strip("'") if returns else ""
    if any("property" in ast.unparse(decorator) for decorator in definition.decorator_list):
        return f"{name}: {result}"
    listed = parameters(definition)
    ending = f") -> {result}" if result else ")"
    on_one_line = f"{name}({', '.join(listed)}{ending}"
    if len(on_one_line) <= _WIDTH:
        return on_one_line
    return "\n".join([f"{name}(", *(f"    {parameter}," for parameter in listed), ending])


def _code(text: str) -> str:
    return f"```python\n{text}\n```"


def _prose(text: str) -> str:
    """With its examples fenced, and with the bras outside code kept from being read as HTML."""
    paragraphs = []
    for paragraph in text.strip("\n").split("\n\n"):
        if paragraph.startswith(">>>"):
            paragraph = _code(paragraph)
        elif not paragraph.startswith("    "):
            paragraph = re.sub(r"(`[^`]*`)|<", lambda match: match[1] or r"\<", paragraph)
        paragraphs.append(paragraph)
    return "\n\n".join(paragraphs)


def _section(title: str, body: str) -> str:
    body = textwrap.dedent(body).strip("\n")
    if title in _LISTS:
        body = re.sub(r"^([\w*][\w*, ]*):", r"- `\1`:", body, flags=re.MULTILINE)
        body = re.sub(r"^ +", "  ", body, flags=re.MULTILINE)
    return f"**{title}**\n\n{_prose(body)}"


def _entry(heading: str, name: str, definition: Definition) -> Iterator[str]:
    yield f"{heading} {name}"
    if isinstance(definition, ast.FunctionDef) or parameters(definition):
        yield _code(_signature(name, definition))
    description, *sections = _SECTION.split(ast.get_docstring(definition) or "")
    yield _prose(description)
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        yield _section(title, body)


def reference() -> str:
    """The text of the page."""
    definitions = {name: definition_of(name) for name in qspcap.__all__}
    index = ["| Name | Summary |", "|---|---|"]
    entries: list[str] = []
    for name, definition in definitions.items():
        summary = _prose((ast.get_docstring(definition) or "").splitlines()[0]).replace("|", r"\|")
        index.append(f"| [`{name}`](#{name.lower()}) | {summary} |")
        entries += _entry("##", name, definition)
        for member in public_members(definition):
            entries += _entry("###", f"{name}.{member.name}", member)
    return "\n\n".join([_INTRODUCTION, "\n".join(index), *entries]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
