import pytest

from kentongan_maps.canvas import Canvas


@pytest.fixture
def lettering(monkeypatch):
    """All the words that are drawn, as they are after being cut to fit."""
    drawn, cut = [], Canvas._cut
    text = Canvas.text
    monkeypatch.setattr(
        Canvas, "text", lambda self, at, words, *a, **k: (drawn.append(words), text(self, at, words, *a, **k))
    )
    monkeypatch.setattr(Canvas, "_cut", lambda *a: drawn.__setitem__(-1, cut(*a)) or drawn[-1])
    return drawn
