"""Lists the texts that each bulletin has, and names their templates."""

from dataclasses import dataclass

from kentongan_domain.bulletins import Kind
from kentongan_domain.values import Language, Product

LANGUAGES: tuple[Language, ...] = ("id", "en")

KINDS: dict[Product, tuple[Kind, ...]] = {
    "ntwc": ("info", "pd1", "pd2", "pd3", "pd4", "retraction"),
    "aeic": ("info", "retraction"),
    "tsp": ("earthquake", "no_threat", "potential_threat", "confirmed_threat", "final", "retraction"),
    "tnt": ("qualitative", "sea_level", "end", "retraction"),
}


@dataclass(frozen=True)
class Text:
    """One of a bulletin's texts, such as the short one in Indonesian."""

    rendition: str
    language: Language

    @property
    def name(self) -> str:
        return f"{self.rendition}_{self.language}"

    @property
    def is_one_line(self) -> bool:
        return self.rendition in ("short", "subject")

    @property
    def months(self) -> Language:
        """The language of its months' names. The procedure's long Indonesian texts have English months."""
        return self.language if self.is_one_line else "en"

    def templates(self, product: Product, kind: Kind) -> tuple[str, str]:
        """Return the templates to try: the kind's own, then the one for the whole product."""
        return f"{product}/{kind}.{self.name}.txt", f"{product}/{self.name}.txt"


def texts_of(product: Product, kind: Kind) -> list[Text]:
    bilingual = product in ("ntwc", "tnt") or kind == "confirmed_threat"
    languages = LANGUAGES if bilingual else LANGUAGES[1:]
    texts = [Text(rendition, language) for rendition in ("short", "long") for language in languages]
    return [*texts, Text("public", "en"), Text("exchange", "en")] if product == "tsp" else texts


def is_template_name(name: str) -> bool:
    """Return whether a bulletin would use a site's file of this name.

    A site may add any part, for its own templates to include.
    """
    subjects = [Text("subject", language) for language in LANGUAGES]
    return name.startswith("parts/") or any(
        name == text.templates(product, kind)[0]
        for product, kinds in KINDS.items()
        for kind in kinds
        for text in (*texts_of(product, kind), *subjects)
    )
