"""The public Python names of whichever checkout runs this, and whether a recorded one still works.

A line is `module:name`, or `module:Class.member`. A callable has its parameters after it.
"""

import ast
import inspect
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("idr", "idr_admin", "idr_cli", "idr_identifiers", "idr_imports", "idr_links")
PACKAGES += ("idr_resolve", "idr_schedules")

_LINE = re.compile(r"(?P<module>[\w.]+)(?::(?P<name>[\w.]+))?(?: \((?P<parameters>.*)\))?")
_BETWEEN = " | "


def modules():
    """Each module's name and file."""
    for package in filter(find_spec, PACKAGES):
        root = Path(find_spec(package).origin).parent
        for path in sorted(root.rglob("*.py")):
            parts = path.relative_to(root.parent).with_suffix("").parts
            yield ".".join(parts).removesuffix(".__init__"), path


def offered():
    lines = []
    for module, path in modules():
        if not any(part.startswith("_") for part in module.split(".")):
            names = dict.fromkeys(_defined(ast.parse(path.read_text()).body))
            lines += [module, *(_describe(module, name) for name in names)]
    return lines


def fault(line):
    """Why a program written against this line would now fail, or nothing if it would not."""
    module, name, then = _LINE.fullmatch(line).groups()
    try:
        found = _look_up(module, name) if name else import_module(module)
    except (ImportError, AttributeError) as error:
        return str(error)
    if then is None:
        return ""
    now = _parameters(found)
    is_kept = now is not None and _takes(now, then.split(_BETWEEN) if then else [])
    return "" if is_kept else f"it now takes {now}"


def _takes(now, then):
    """Each parameter must keep its name and default, and its place if it has one."""

    def split(parameters):
        by_name = {p[2:] for p in parameters if p.startswith("* ")}
        return [p for p in parameters if not p.startswith("* ")], by_name

    def is_kept(old, new):
        # A default that is a named tuple may gain fields at its end.
        is_longer = old.endswith(")") and new.startswith(old[:-1] + ", ")
        return old == new or new.startswith(old + "=") or is_longer

    (old_order, old_names), (new_order, new_names) = split(then), split(now)
    rest = {*new_order[len(old_order) :], *new_names}
    added = {new for new in rest if not any(is_kept(old, new) for old in old_names)}
    return (
        len(new_order) >= len(old_order)
        and all(map(is_kept, old_order, new_order))
        and len(rest - added) == len(old_names)
        and all("=" in new or new.startswith("*") for new in added)
    )


def _defined(body, prefix=""):
    for node in body:
        if isinstance(node, ast.If):
            yield from _defined(node.body + node.orelse, prefix)
        for name in (name for name in _bound_by(node) if not name.startswith("_")):
            yield prefix + name
            if isinstance(node, ast.ClassDef):
                yield from _defined(node.body, f"{prefix}{name}.")
                yield from (f"{prefix}{name}.{member}" for member in _set_on_self(node))


def _bound_by(node):
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.ImportFrom):
        return [alias.name for alias in node.names if alias.name == alias.asname]
    if not isinstance(node, ast.Assign | ast.AnnAssign):
        return []
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    names = [n.id for t in targets for n in getattr(t, "elts", [t]) if isinstance(n, ast.Name)]
    return ast.literal_eval(node.value) if names == ["__all__"] else names


def _set_on_self(cls):
    for node in ast.walk(cls):
        is_set = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if is_set and getattr(node.value, "id", "") == "self" and not node.attr.startswith("_"):
            yield node.attr


def _describe(module, name):
    parameters = _parameters(_look_up(module, name))
    return f"{module}:{name}" + ("" if parameters is None else f" ({_BETWEEN.join(parameters)})")


def _look_up(module, name):
    found = import_module(module)
    for part in name.split("."):
        if isinstance(found, type) and not hasattr(found, part) and _instances_have(found, part):
            return None
        found = getattr(found, part)
    return found


def _instances_have(cls, name):
    ours = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    return any(
        name in inspect.get_annotations(base)
        or name in _set_on_self(ast.parse(inspect.getsource(base)))
        for base in ours
    )


def _parameters(found):
    found = getattr(found, "callback", found)  # a command's own function
    is_ours = str(getattr(found, "__module__", "")).partition(".")[0] in PACKAGES
    if not (is_ours and (inspect.isroutine(found) or inspect.isclass(found))):
        return None
    try:
        return [_parameter(p) for p in inspect.signature(found).parameters.values()]
    except ValueError:  # an exception that takes what its built-in base does
        return None


def _parameter(parameter):
    mark = {parameter.KEYWORD_ONLY: "* ", parameter.VAR_POSITIONAL: "*"}
    mark[parameter.VAR_KEYWORD] = "* **"
    default = "" if parameter.default is parameter.empty else f"={_shown(parameter.default)}"
    is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    return mark.get(parameter.kind, "") + ("" if is_variadic else parameter.name) + default


def _shown(default):
    """A default by its value, since the name of its type may change."""
    if isinstance(default, tuple):
        return f"({', '.join(map(_shown, default))})"
    text = repr(default)
    return "..." if callable(default) or " at 0x" in text else text


if __name__ == "__main__":
    print(*offered(), sep="\n")
