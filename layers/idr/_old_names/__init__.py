"""Keeps the Python names of earlier releases working.

`table` says where each old name is now, and `adapters` has the few whose shape changed. Nothing
else in the project knows an old name, so a reader can skip this folder.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import FunctionType, ModuleType
from typing import Any

from idr._old_names.table import MEMBERS, MODULES, NAMES, PARAMETERS

_OLD_PACKAGES = {name.rpartition(".")[0] for name in MODULES}
_RENAMED_WITHIN = {*MEMBERS, *PARAMETERS, *NAMES, *_OLD_PACKAGES}


class _Finder:
    """Makes an empty module for each old path, and adds old names to the modules that load."""

    def find_spec(self, name: str, path: Sequence[str] | None, _: object = None) -> Any:
        if name in MODULES:
            return ModuleSpec(name, self, is_package=name in _OLD_PACKAGES)  # type: ignore[arg-type]
        spec: Any = PathFinder.find_spec(name, path) if name in _RENAMED_WITHIN else None
        if spec and spec.loader:
            spec.loader.exec_module = partial(self._load, spec.loader.exec_module)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        present = vars(import_module(MODULES[module.__name__]))
        _add_old_names(module, [name for name in present if not name.startswith("__")])

    def _load(self, run: Callable[[ModuleType], None], module: ModuleType) -> None:
        run(module)
        _add_old_names(module)


def install() -> None:
    sys.meta_path.insert(0, _Finder())
    for name in _OLD_PACKAGES & sys.modules.keys():  # `idr`, and the package that is importing it
        _add_old_names(sys.modules[name])


def _add_old_names(module: ModuleType, moved: Sequence[str] = ()) -> None:
    """Give a module the names that it had, and its classes and functions theirs."""
    own = module.__name__
    for path, present in MEMBERS.get(own, {}).items():
        owner, member = path.split(".")
        if ":" in present:
            setattr(vars(module)[owner], member, _RemovedMethod(present))
        else:
            _OldMember(present).add_to(vars(module)[owner], member)
    for path, renamed in PARAMETERS.get(own, {}).items():
        owner, _, name = path.rpartition(".")
        holder = vars(module)[owner] if owner else module
        if function := vars(holder).get(name):
            setattr(holder, name, _accepting(renamed, function))
    names = [name for name in (*moved, *NAMES.get(own, ())) if f"{own}.{name}" not in MODULES]
    if names or own in _OLD_PACKAGES:
        module.__class__ = type("module", (_Module,), {n: _OldName(own, n) for n in names})


class _Module(ModuleType):
    """A module with old names. Its old submodules load when they are first used."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [public for public in dir(self) if not public.startswith("_")]
        if f"{self.__name__}.{name}" in MODULES:
            return import_module(f"{self.__name__}.{name}")
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return list({*vars(self), *vars(type(self))})


class _OldName:
    """Reads, sets and deletes a module's old name at its present place."""

    def __init__(self, module: str, name: str) -> None:
        other, _, self._name = NAMES.get(module, {}).get(name, name).rpartition(":")
        self._module, self._old = other or MODULES.get(module, module), (module, name)
        self._renamed = PARAMETERS.get(module, {}).get(name)
        self._wrapped: Any = None
        self._wrapper: Any = None

    def __get__(self, *_: object) -> Any:
        found = getattr(import_module(self._module), self._name)
        if self._renamed and self._wrapper is None and isinstance(found, FunctionType):
            self._wrapped, self._wrapper = found, _accepting(self._renamed, found)
            self._wrapper.__module__, self._wrapper.__qualname__ = self._old  # so that it pickles
        return self._wrapper if found is self._wrapped else found

    def __set__(self, _: object, value: object) -> None:
        value = self._wrapped if value is self._wrapper else value
        setattr(import_module(self._module), self._name, value)

    def __delete__(self, _: object) -> None:
        delattr(import_module(self._module), self._name)


class _OldMember:
    """A field, property or method under its old name."""

    def __init__(self, present: str) -> None:
        self._present = present

    def add_to(self, owner: Any, old: str) -> None:
        """Add it to a class. A subclass that overrides the old name overrides the present one."""
        self._owner, earlier = owner, vars(owner).get("__init_subclass__")

        def on_subclass(subclass: Any, /, **keywords: Any) -> None:
            if earlier:
                earlier.__func__(subclass, **keywords)
            else:
                super(owner, subclass).__init_subclass__(**keywords)
            nearest = next(vars(c) for c in subclass.__mro__ if {old, self._present} & {*vars(c)})
            if self._present not in nearest and nearest[old] is not self:
                setattr(subclass, self._present, nearest[old])

        setattr(owner, old, self)
        owner.__init_subclass__ = classmethod(on_subclass)

    def __get__(self, instance: object, owner: type) -> Any:
        if self._present in getattr(instance, "__dict__", ()):
            return getattr(instance, self._present)
        # The class's own member, and no override, so that `super().old_name()` ends here.
        if hasattr(member := vars(self._owner).get(self._present), "__get__"):
            return member.__get__(instance, owner)
        return self if instance is None else getattr(instance, self._present)

    def __set__(self, instance: object, value: object) -> None:
        setattr(instance, self._present, value)

    def __delete__(self, instance: object) -> None:
        delattr(instance, self._present)


class _RemovedMethod:
    """A method that only `adapters` has now. That module loads when the method is first used."""

    def __init__(self, place: str) -> None:
        self._module, _, self._name = place.partition(":")

    def __get__(self, instance: object, owner: type) -> Any:
        return getattr(import_module(self._module), self._name).__get__(instance, owner)


def _accepting(renamed: dict[str, str], function: Any) -> Any:
    """Wrap a function so that it also takes keyword arguments by their old names."""
    if isinstance(function, classmethod | staticmethod):
        return type(function)(_accepting(renamed, function.__func__))

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if not keywords:  # an import makes several such calls for each row
            return function(*arguments)
        return function(*arguments, **{renamed.get(k, k): v for k, v in keywords.items()})

    call.__wrapped__ = _as_released(renamed, function)
    return call


def _as_released(renamed: dict[str, str], function: Any) -> FunctionType:
    """Copy a function with its old parameter names, which `inspect.signature` then reports."""
    function, old = getattr(function, "__wrapped__", function), {v: k for k, v in renamed.items()}
    code = function.__code__
    code = code.replace(
        co_varnames=tuple(old.get(name, name) for name in code.co_varnames),
        co_cellvars=tuple(old.get(name, name) for name in code.co_cellvars),
    )
    copy = FunctionType(
        code, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__kwdefaults__ = {old.get(k, k): v for k, v in (function.__kwdefaults__ or {}).items()}
    return copy
