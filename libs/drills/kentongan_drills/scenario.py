"""A scenario: reports with the times at which they were made."""

from pathlib import Path
from typing import Annotated

from pydantic import ConfigDict, Field

from kentongan_domain.documents import load_json, validate
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Report
from kentongan_domain.values import Model, Remark
from kentongan_runtime.config import reading

_FOLDER = Path(__file__).with_name("scenarios")


class Scenario(Model):
    """A titled list of reports, to be played as a drill."""

    # A test's scenario also lists the bulletins that it expects.
    model_config = ConfigDict(extra="ignore")

    title: Remark = ""
    about: str = ""
    reports: tuple[Annotated[Report, Field(discriminator="type")], ...] = Field(min_length=1, max_length=1000)


def shipped_names() -> list[str]:
    """Return the names of the communication tests, then those of the exercises."""
    return sorted((path.stem for path in _FOLDER.glob("*.json")), key=lambda name: (not name.endswith("-test"), name))


def load(name_or_path: str) -> Scenario:
    shipped = shipped_names()
    path = _FOLDER / f"{name_or_path}.json" if name_or_path in shipped else Path(name_or_path)
    if not path.suffix and len(path.parts) < 2 and not path.is_file():
        raise Refusal(f"{name_or_path[:60]!r} is neither a file nor one of {', '.join(shipped)}")
    with reading(path) as content:
        return validate(Scenario, load_json(content))
