"""Splitting a text into Telegram messages."""

import pytest

from harness.bulletins import bulletin, with_long
from kentongan_channel_telegram.pieces import length, pieces_of
from kentongan_runtime.delivery.provider import Letter
from kentongan_wording.loading import site_phrases


def test_a_long_text_is_split_at_line_ends_and_every_piece_of_a_test_is_marked():
    lines = [f"ZONA {number} \U0001f30a AWAS 3.25 m" for number in range(500)]
    pieces = pieces_of(Letter(with_long("\n".join(lines), test=True), "id"))

    assert len(pieces) > 2
    assert all(length(piece) <= 4096 and piece.startswith("TES") for piece in pieces)
    assert all(piece.endswith(f", {n}/{len(pieces)})") for n, piece in enumerate(pieces, 1))
    assert [line for piece in pieces for line in piece.splitlines() if line.startswith("ZONA")] == lines


@pytest.mark.parametrize("word", ["~12.75~ ", "\U0001f30a"])
def test_a_line_longer_than_a_message_loses_nothing(word):
    pieces = pieces_of(Letter(with_long(word * 3000), "id"))
    assert all(length(piece) <= 4096 for piece in pieces)
    assert sum(piece.count(word.strip()) for piece in pieces) == 3000


def test_a_text_of_hundreds_of_pieces_is_cut_and_says_so():
    zone = bulletin().zones[0]
    zones = tuple(zone.but(name=f"{number} {'🌊' * 190}") for number in range(5000))
    pieces = pieces_of(Letter(warning := bulletin(zones=zones), "id"))
    assert 20 < len(pieces) <= 27
    assert pieces[0].startswith(warning.short("id"))
    assert "DAFTAR TIDAK LENGKAP" in "".join(pieces[-2:])
    assert "Saran:" in "".join(pieces[-2:])


def test_a_sites_own_note_at_a_cut_makes_no_piece_too_long(tmp_path):
    (tmp_path / "phrases.yaml").write_text(f'message.lines_left_out:\n  id: "{{lines}} {"🌊" * 300}"\n', "utf-8")
    pieces = pieces_of(Letter(with_long(f"{'X' * 99}\n" * 2000), "id", phrases=site_phrases(tmp_path)))
    assert "🌊" * 300 in "".join(pieces)
    assert max(map(length, pieces)) <= 4096
