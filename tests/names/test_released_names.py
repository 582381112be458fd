"""Every public name that `libs/` had in a release still imports, and every old name gives today's object."""

import inspect
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest

from kentongan_compat.importer import current_module
from kentongan_compat.old_names import ATTRIBUTES, MODULES, NAMES, PARAMETERS

# `public_names.py` writes these lists.
RELEASES = sorted(Path(__file__).parent.glob("release-*.txt"))


def parameters_now(name, function):
    """Its parameters, each under the name that it was released with."""
    owner = name.removesuffix(".__init__")
    old = {new: key.rpartition(".")[2] for key, new in PARAMETERS.items() if key.rpartition(".")[0] == owner}
    found = inspect.signature(function).parameters.values()
    return {old.get(each.name, each.name): each for each in found if each.name not in ("self", "cls")}


def fault_of(line):
    name, is_function, listed = line.removesuffix(")").partition("(")
    try:
        found = resolve_name(name if ":" in name else f"{name}:")
    except (ImportError, AttributeError) as error:
        return f"{name}: {error}"
    if not (is_function and callable(found)):
        return None
    released, now = [each for each in listed.split(",") if each], parameters_now(name, found)
    positional = [key for key, each in now.items() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    kept = [key for key in released if key in positional]
    required = [
        key
        for key, each in now.items()
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    if positional[: len(kept)] != kept or not set(required) <= set(released) <= set(now):
        return f"{name} took {released}, and takes {list(now)}"
    return None


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_module_class_and_function_imports_and_takes_the_same_arguments(release):
    names = release.read_text().split()
    assert "kentongan_runtime.delivery.engine:Engine" in names
    assert [fault for line in names if (fault := fault_of(line))] == []


def test_an_old_module_is_the_new_one_and_not_a_copy():
    for old, new in MODULES.items():
        assert resolve_name(f"{old}:") is resolve_name(f"{new}:")
        assert sys.modules[old].__spec__.name == new


def test_an_old_name_is_the_new_object():
    for old, new in NAMES.items():
        assert resolve_name(old) is resolve_name(new)


def test_no_old_name_points_to_another_old_name():
    homes = {new.partition(":")[0] for new in (*MODULES.values(), *NAMES.values())}
    assert {home for home in homes if current_module(home) != home} == set()


def test_an_old_attribute_reads_and_sets_the_new_one():
    for old, new in ATTRIBUTES.items():
        owner, _, attribute = old.rpartition(".")
        instance = object.__new__(resolve_name(owner))
        setattr(instance, attribute, "set by the old name")
        assert getattr(instance, new) == getattr(instance, attribute) == "set by the old name"


def test_a_constructor_takes_a_parameter_by_its_old_name():
    from kentongan_runtime.delivery.fanout import FanOut

    dispatcher = object()
    assert FanOut(store=None, audience=None, expiry=None, short=False, pump=dispatcher)._dispatcher is dispatcher


def test_a_star_import_has_the_old_names_beside_the_new():
    imported = {}
    exec("from kentongan_runtime.rush import *", imported)
    assert imported["Rush"] is imported["Priority"]


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from kentongan_runtime.canary import Perches  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import kentongan_runtime.mail.pigeons  # noqa: F401


def test_each_package_brings_its_old_names_whatever_was_imported_before():
    packages = sorted({old.partition(":")[0].partition(".")[0] for old in (*MODULES, *NAMES, *ATTRIBUTES)})
    for package in packages:
        program = f"import sys, {package}; sys.exit('kentongan_compat' not in sys.modules)"
        assert subprocess.run([sys.executable, "-c", program]).returncode == 0, package


def test_the_project_itself_uses_no_old_module():
    root = Path(__file__).parents[2]
    sources = [path for folder in ("cli", "libs", "services") for path in (root / folder).rglob("*.py")]
    imported = {
        words[1]
        for path in sources
        for words in map(str.split, path.read_text().splitlines())
        if len(words) > 1 and words[0] in ("from", "import") and words[1].startswith("kentongan")
    }
    assert "kentongan_runtime.service" in imported
    assert {name for name in imported if current_module(name) != name} == set()
