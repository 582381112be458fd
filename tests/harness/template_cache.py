"""Compiles each Jinja template once in a test process, and not once for every site that a test starts."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from types import CodeType
from unittest import mock

from jinja2 import Environment
from jinja2.defaults import DEFAULT_FILTERS

_options = attrgetter("sandboxed", "is_async", "autoescape", "trim_blocks", "lstrip_blocks", "keep_trailing_newline")


@contextmanager
def compiled_once() -> Iterator[None]:
    """Reuse a template's code while its text, its name and its environment's options are the same."""
    compiled: dict[tuple, CodeType] = {}
    compile_anew = Environment.compile

    def compile_or_reuse(environment, source, *arguments, **named):
        if not isinstance(source, str):
            return compile_anew(environment, source, *arguments, **named)
        names = (*environment.filters, *environment.tests, *environment.extensions)
        key = (source, arguments, *named.items(), _options(environment), bool(environment.finalize), names)
        if key not in compiled:
            compiled[key] = compile_anew(_without_own_filters(environment), source, *arguments, **named)
        return compiled[key]

    with mock.patch.object(Environment, "compile", compile_or_reuse):
        yield


def _without_own_filters(environment: Environment) -> Environment:
    """Jinja applies a filter to a constant as it compiles, which would put one language's words into shared code."""
    copy = environment.overlay()
    copy.filters = {
        name: each if each is DEFAULT_FILTERS.get(name) else _left_for_rendering(each)
        for name, each in environment.filters.items()
    }
    return copy


def _left_for_rendering(real: Callable) -> Callable:
    def refuse(*_, **__):
        raise NotImplementedError

    if hasattr(real, "jinja_pass_arg"):
        refuse.jinja_pass_arg = real.jinja_pass_arg
    return refuse
