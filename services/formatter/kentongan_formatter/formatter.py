"""Writes a notice's bulletin from the templates, and adds what must be said whatever they say."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin, Notice
from kentongan_domain.printing import TEST_MARK
from kentongan_domain.values import Language, one_line
from kentongan_formatter.layout import lay_out
from kentongan_formatter.places import Distance, Gazetteer
from kentongan_formatter.renditions import LANGUAGES, Text, is_template_name, texts_of
from kentongan_formatter.samples import sample_notices
from kentongan_formatter.short_lists import short_lists
from kentongan_formatter.statements import STATEMENTS
from kentongan_formatter.templating import TemplateFault, Templates, built_in, read_folder
from kentongan_formatter.variables import Variables, text_variables, variables
from kentongan_geography.placing import Placer
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

Render = Callable[[tuple[str, ...], Variables], str]


class Formatter:
    """Turns notices into bulletins. It reads its files once, when it is built.

    The folder `templates` lies over `catalogue_templates`, and that over the built-in ones. `on_fallback` is called for
    each site's template that failed and was passed over.
    """

    def __init__(
        self,
        agency: Agency,
        *,
        phrases: Phrases = BUILT_IN,
        catalogue_templates: Path | None = None,
        templates: Path | None = None,
        places: Path | None = None,
        distance: Distance = "bmkg",
        on_fallback: Callable[[str, Exception], None] | None = None,
        placer: Placer | None = None,
    ) -> None:
        self._agency, self._phrases, self._placer = agency, phrases, placer or Placer()
        self._gazetteer = Gazetteer(places, distance)
        self._on_fallback = on_fallback
        self._built_in = built_in()
        self._overrides = {
            name: source
            for folder in (catalogue_templates, templates)
            if folder
            for name, source in read_folder(folder).items()
        }
        self._site = Templates(self._built_in.sources | self._overrides) if self._overrides else self._built_in

    def format(self, notice: Notice, phrases: Phrases | None = None, placer: Placer | None = None) -> Bulletin:
        """Return the notice's bulletin. `phrases` and `placer` replace those that the formatter was built with."""
        bulletin = self._bulletin(notice, self._render_or_fall_back, phrases or self._phrases)
        return bulletin.but(placements=(placer or self._placer).place_all(notice))

    def check(self) -> None:
        """Refuse a site's template that would fail, or that nothing would ever use."""
        for name in self._overrides:
            if name not in self._built_in.sources and not is_template_name(name):
                raise TemplateFault(name, None, "no bulletin uses this name; one is like ntwc/pd1.short_id.txt")
            self._site.compile(name)
        for notice in sample_notices():
            self._bulletin(notice, self._site.render, self._phrases)

    def _render_or_fall_back(self, names: tuple[str, ...], values: Variables) -> str:
        try:
            return self._site.render(names, values)
        except TemplateFault as fault:
            if self._on_fallback:
                with suppress(Exception):  # nor is a warning lost to the report of a fault
                    self._on_fallback(fault.template, fault)
            return self._built_in.render(names, values)

    def _bulletin(self, notice: Notice, render: Render, phrases: Phrases) -> Bulletin:
        bearings = self._gazetteer.around(notice.epicentre)
        places = {language: tuple(each.phrase(language, phrases) for each in bearings) for language in LANGUAGES}
        values = {
            language: variables(notice, self._agency, language, places[language], phrases) for language in LANGUAGES
        }

        def write(text: Text, about: Notice = notice) -> str:
            return _write(about, text, values[text.language], render)

        def in_each_language(rendition: str, about: Notice = notice) -> dict[Language, str]:
            return {language: write(Text(rendition, language), about) for language in LANGUAGES}

        # Gauges never replace a warning: unless they caused a PD-3, its short text names the provinces.
        lists_gauges = notice.kind == "pd3" and bool(notice.gauges) and not notice.revises_warning
        as_short = notice.but(kind="pd2") if notice.kind == "pd3" and not lists_gauges else notice
        return Bulletin(
            **{field: getattr(notice, field) for field in Notice.model_fields},
            texts={
                text.name: write(text, as_short if text.rendition == "short" else notice)
                for text in texts_of(notice.product, notice.kind)
            },
            subjects=in_each_language("subject"),
            places=places,
            preface=in_each_language("short", _as_warning(notice)) if lists_gauges else {},
        )


def _as_warning(notice: Notice) -> Notice:
    """Return a PD-3 as the PD-1 or PD-2 that it follows, which names the provinces."""
    kinds = [earlier.kind for earlier in notice.previous if earlier.kind in ("pd1", "pd2")]
    kind, label = ("pd2", "PD-2") if kinds[-1:] == ["pd2"] else ("pd1", "PD-1")
    return notice.but(kind=kind, label=label, corrected_gauges=())


def _write(notice: Notice, text: Text, values: Variables, render: Render) -> str:
    values = values | text_variables(notice, text) | {statement.name: "" for statement in STATEMENTS}
    if text.is_one_line:
        unlisted = (f"parts/unlisted_{text.language}.txt",)
        values |= short_lists(notice, values, lambda count: one_line(render(unlisted, values | {"count": count})))
    statements = [statement for statement in STATEMENTS if statement.applies(notice, text)]
    for statement in statements:
        said = render((statement.template(text),), values)
        values[statement.name] = said.strip("\n") if statement.is_section else one_line(said)

    words = render(text.templates(notice.product, notice.kind), values)
    for statement in statements:
        if statement.required(notice, text):
            words = statement.add_if_missing(values[statement.name], words, text)
    if notice.test and not text.is_one_line:
        banner = render((f"parts/test_{text.language}.txt",), values)
        words = f"{banner}\n\n{words}\n\n{banner}"

    finish: Callable[[str], str] = one_line if text.is_one_line else lay_out
    mark = f"{TEST_MARK[text.language]} "
    words = finish(words)
    return finish(mark + words) if notice.test and not words.startswith(mark) else words
