"""Turns a long text, which is laid out for 69 columns, into HTML that wraps to any screen.

It works on the text and not on the bulletin's fields, so that it says all that a site's own template says.
"""

import re
from collections.abc import Sequence
from itertools import groupby

from kentongan_channel_email import markup
from kentongan_channel_email.columns import Names, table_in
from kentongan_channel_email.markup import words
from kentongan_channel_email.tables import table_html
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_wording.phrases import PLACEHOLDER, Phrases

_WIDTH = 69  # at which the formatter wraps a line, under its value if it has a label
_LEAD = re.compile(r".{1,16}?: +| *")
_FIELD = re.compile(r"(?=.{1,16}: )(\S[^:]*?) *: +(.*)")
_RULE = re.compile(r"[-=]{20,}")
_BAND = re.compile(r"(:{3,}[^\s:]+){3,}:*")
_CAUTIONS = ("only_a_test", "other_warning", "other_threat", "other_evaluation", "dropped_zones", "not_an_all_clear")

_LINE = '<hr style="border:0;border-top:1px solid #bbb;margin:0 0 12px">'
_FIELD_ROW = '<tr valign="top"><td width="100" style="color:#555">{label}</td><td>{value}</td></tr>'
_STRESSED = "border-left:4px solid #455a70;padding-left:8px"


def reflowed(text: str, language: Language, bulletin: Bulletin, phrases: Phrases) -> str:
    """Return the text as HTML, with its advice moved before its first table."""
    names = Names.of(bulletin)
    colours = {level.name(language): level.colour for level in bulletin.levels}
    advice = [level.advice(language) for level in bulletin.levels]
    advice.append(phrases.say("advice.non_tectonic_for_governments", language))
    cautions = [max(PLACEHOLDER.split(phrases.texts[f"caution.{key}", language]), key=len) for key in _CAUTIONS]

    paragraphs = [each.strip("\n") for each in text.split("\n\n") if each.strip()]
    tables = [table_in(each, names) for each in paragraphs]
    advises = [not table and _says(each, advice) for each, table in zip(paragraphs, tables, strict=True)]
    html = []
    for at in _advice_first(paragraphs, [bool(table) for table in tables], advises):
        if table := tables[at]:
            html += [*_prose(table.above, names), table_html(table, colours), *_prose(table.below, names)]
        else:
            style = f"{_STRESSED};font-weight:bold" if _says(paragraphs[at], cautions) else _STRESSED * advises[at]
            html += _prose(paragraphs[at].split("\n"), names, style)
    return "\n".join(html)


def _says(paragraph: str, sentences: Sequence[str]) -> bool:
    said = " ".join(paragraph.split())
    return any(" ".join(each.split()) in said for each in sentences if each.strip())


def _advice_first(paragraphs: list[str], is_table: list[bool], advises: list[bool]) -> list[int]:
    """Return the order of the paragraphs. A table and an advice each keep the headings that lead to them."""

    def with_headings(at: int) -> int:
        while at and paragraphs[at - 1].endswith(":") and not is_table[at - 1]:
            at -= 1
        return at

    order = range(len(paragraphs))
    if not any(is_table):
        return list(order)
    first = is_table.index(True)
    moved = {each for at in order[first:] if advises[at] for each in range(with_headings(at), at + 1)}
    place = with_headings(first)
    return [*order[:place], *sorted(moved), *(at for at in order[place:] if at not in moved)]


def _prose(lines: Sequence[str], names: Names, style: str = "") -> list[str]:
    """Return lines that are no table: rules, the agency's band, labelled figures, and sentences."""
    html = []
    for kind, group in groupby(lines, lambda line: next((it for it in (_RULE, _BAND) if it.fullmatch(line)), None)):
        if kind is _RULE:
            html.append(_LINE)
        elif kind is _BAND:
            html += [markup.paragraph(words(re.sub(":+", " :: ", each)), "font-size:9px;color:#666") for each in group]
        else:
            whole = _unwrapped(list(group), names)
            fields = None if style else _fields(whole)
            html.append(fields or markup.paragraph("<br>\n".join(map(words, whole)), style))
    return html


def _unwrapped(lines: list[str], names: Names) -> list[str]:
    """Join the lines that the formatter broke. One that begins with a place's name may be a row, and stays apart."""
    whole: list[list[str]] = []
    for line in lines:
        rest = line.lstrip(" ")
        if whole and not names.length_at(rest, 0):
            lead = _LEAD.match(whole[-1][0])
            had_no_room = len(whole[-1][-1]) + 1 + len(rest.partition(" ")[0]) > _WIDTH
            if had_no_room and lead and lead.end() == len(line) - len(rest):
                whole[-1].append(line)
                continue
        whole.append([line])
    return [" ".join([first, *map(str.strip, others)]) for first, *others in whole]


def _fields(lines: list[str]) -> str | None:
    """Return lines such as `Depth  : 20 Km` as two columns, or None if they are anything else."""
    fields: list[tuple[str, list[str]]] = []
    for line in lines:
        if field := _FIELD.fullmatch(line):
            fields.append((field[1], [field[2]]))
        elif fields and line.startswith(" "):
            fields[-1][1].append(line)
        else:
            return None
    if len(lines) < 2:
        return None
    rows = [_FIELD_ROW.format(label=words(label), value="<br>".join(map(words, values))) for label, values in fields]
    return markup.table(rows, ruled=False)
