"""Sets a bulletin's table so that it fits a phone: a wide one has its cells one under the other."""

from collections.abc import Mapping, Sequence

from kentongan_channel_email import markup
from kentongan_channel_email.columns import Table
from kentongan_channel_email.markup import strong, words

_MOST_COLUMNS = 3  # that fit side by side in 320 px


def table_html(table: Table, colours: Mapping[str, str]) -> str:
    """Return the table as HTML. `colours` has each level's, by the name that the table prints."""
    if level := _level_column(table, colours):
        return markup.table(_by_level(table, level, colours))
    if len(table.headings) <= _MOST_COLUMNS:
        return markup.table(_side_by_side(table))
    return markup.table(_labelled(table))


def _level_column(table: Table, colours: Mapping[str, str]) -> int:
    """Return the column that most rows have a level in, or 0 if there is none after the first."""
    whole = [row for row in table.rows if len(row) == len(table.headings)]
    columns = range(len(table.headings) - 1, 0, -1)
    return next((at for at in columns if 2 * sum(row[at] in colours for row in whole) > len(whole)), 0)


def _by_level(table: Table, level: int, colours: Mapping[str, str]) -> list[str]:
    """Return two columns: the place, and in the level's colour the level and what follows it."""

    def stacked(cells: Sequence[str], bold: int = -1) -> str:
        return "<br>".join(strong(each) if at == bold else words(each) for at, each in enumerate(cells))

    rows = [_head([stacked(table.headings[:level]), stacked(table.headings[level:])], last_width="38%")]
    for row in table.rows:
        if len(row) > level and row[level] in colours:
            place, threat = stacked(row[:level], bold=level - 1), stacked(row[level:], bold=0)
            rows.append(f'<tr><td>{place}</td><td style="{markup.filled(colours[row[level]])}">{threat}</td></tr>')
        else:
            rows.append(_across(row, 2))
    return rows


def _side_by_side(table: Table) -> list[str]:
    count = len(table.headings)
    return [
        _head([words(each) for each in table.headings], last_width="62%" * (count == 2)),
        *(
            f"<tr>{''.join(f'<td>{words(cell)}</td>' for cell in row)}</tr>" if len(row) > 1 else _across(row, count)
            for row in table.rows
        ),
    ]


def _labelled(table: Table) -> list[str]:
    """Return a box for each row, in which each cell follows its heading."""

    def box(row: Sequence[str]) -> str:
        pairs = zip(table.headings, row, strict=True)
        lines = "<br>".join(f"{words(heading)}: {strong(cell)}" for heading, cell in pairs if cell)
        return f"<tr><td>{lines}</td></tr>"

    if all(len(row) > 1 for row in table.rows) and table.rows:
        return [box(row) for row in table.rows]
    head = _head([words("  ".join(table.headings))])
    return [head, *(box(row) if len(row) > 1 else _across(row, 1) for row in table.rows)]


def _head(cells: list[str], last_width: str = "") -> str:
    widths = [""] * (len(cells) - 1) + [last_width and f' width="{last_width}"']
    row = "".join(f'<th align="left"{width}>{cell}</th>' for cell, width in zip(cells, widths, strict=True))
    return f'<tr valign="top" style="{markup.filled("#eeeeee")};font-size:12px">{row}</tr>'


def _across(row: Sequence[str], columns: int) -> str:
    return f'<tr><td colspan="{columns}">{words(" ".join(row))}</td></tr>'
