"""Reads the built-in templates and a site's own, and renders them in a sandbox."""

import traceback
from datetime import datetime
from functools import cache
from pathlib import Path

from jinja2 import FunctionLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError, pass_context
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from kentongan_domain.documents import decode_text
from kentongan_domain.errors import Refusal
from kentongan_domain.printing import clock
from kentongan_formatter.layout import table
from kentongan_formatter.variables import Variables
from kentongan_wording.loading import BUILT_IN_FOLDER, TEMPLATES

BUILT_IN = BUILT_IN_FOLDER / TEMPLATES

_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


class TemplateFault(Refusal):
    """A template that failed, with the line and the cause."""

    def __init__(self, template: str, line: int | None, cause: str) -> None:
        super().__init__(f"template {template}{f', line {line}' if line else ''}: {cause}")
        self.template = template


class Templates:
    """Renders templates by name. Each is compiled when it is first used."""

    def __init__(self, sources: dict[str, str]) -> None:
        self.sources = sources
        self._sandbox = ImmutableSandboxedEnvironment(
            loader=FunctionLoader(self._load),
            undefined=StrictUndefined,
            finalize=lambda value: "" if value is None else value,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=False,
            optimized=False,  # folding constants takes longer than it ever saves
        )
        self._sandbox.globals["table"] = table
        self._sandbox.filters |= {"clock": _clock, "utc": _utc, "tight": _tight, "mid_sentence": _mid_sentence}

    def render(self, names: tuple[str, ...], variables: Variables) -> str:
        """Render the first of these templates that exists."""
        name = next(name for name in names if name in self.sources)
        try:
            text = self._sandbox.get_template(name).render(variables)
        except Exception as error:
            raise self._fault(name, error) from error
        if not any(map(str.isalnum, text)):
            raise TemplateFault(name, None, "renders nothing")
        return text

    def compile(self, name: str) -> None:
        try:
            self._sandbox.get_template(name)
        except Exception as error:
            raise self._fault(name, error) from error

    def _load(self, name: str) -> tuple[str, str, None] | None:
        if name not in self.sources:
            return None
        if not self.sources[name].strip():
            # A file cut short must not quietly take the zones out of a warning.
            raise TemplateFault(name, None, "is empty; to leave a part out, write {# nothing #} in it")
        return self.sources[name], name, None

    def _fault(self, name: str, error: Exception) -> TemplateFault:
        if isinstance(error, TemplateFault):
            return error
        if isinstance(error, TemplateSyntaxError):
            return TemplateFault(error.name or name, error.lineno, str(error.message))
        cause = f"there is no template {error.name}" if isinstance(error, TemplateNotFound) else str(error)
        # Jinja puts the templates' own lines in the traceback.
        frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        where, line = next((frame for frame in reversed(frames) if frame[0] in self.sources), (name, None))
        return TemplateFault(where, line, cause or type(error).__name__)


@cache
def built_in() -> Templates:
    """Return the built-in templates. The process has one set, so that a reload does not compile them all again."""
    return Templates(read_folder(BUILT_IN))


def read_folder(folder: Path) -> dict[str, str]:
    """Return every template in the folder by its name.

    Hidden files, such as a ConfigMap's own, and notes in Markdown are passed over.
    """
    if not folder.is_dir():
        raise Refusal(f"templates: {folder} is not a folder")
    sources = {}
    try:
        for top in sorted(folder.iterdir()):
            for path in sorted(top.iterdir()) if top.is_dir() and top.name[0] != "." else [top]:
                if path.name[0] != "." and not path.name.endswith((".md", "~")):
                    sources[path.relative_to(folder).as_posix()] = _read(path)
    except OSError as error:
        raise Refusal(f"templates: {error.filename}: {error.strerror}") from None
    return sources


def _read(path: Path) -> str:
    try:
        return decode_text(path.read_bytes())
    except Refusal as refusal:
        raise Refusal(f"templates: {path}: {refusal}") from None


@pass_context
def _clock(context: Context, time: datetime, pattern: str) -> str:
    """Format a time as `strftime` does, in the text's own zone and months, whatever the host's are."""
    language = context["language"]
    month = _MONTHS[int(clock(time, language, "%m")) - 1]
    return clock(time, language, pattern.replace("%B", month), context["months"])


def _utc(time: datetime, pattern: str) -> str:
    return clock(time, "en", pattern)


def _tight(text: str) -> str:
    return text.replace(" ", "")


def _mid_sentence(text: str) -> str:
    """Give a phrase a small first letter, unless its first word has other capitals, as BMKG and InaTEWS do."""
    first_word = text.partition(" ")[0]
    return text if any(map(str.isupper, first_word[1:])) else text[:1].lower() + text[1:]
