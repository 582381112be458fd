"""Prepares the warning that the peers mail. They get its text and map ready-made, which Kentongan does not."""

import base64
from dataclasses import dataclass
from email import policy
from email.message import EmailMessage
from html import escape
from pathlib import Path

from benchmarks.reports import SCENARIO
from harness.bulletins import played
from kentongan_domain.agency import Agency
from kentongan_maps.pictures import card

BATCH = 100  # recipients a transaction, as Kentongan has by default


@dataclass(frozen=True)
class Mail:
    """A PD-1's subject, text and map, in each form that a peer takes."""

    subject: str
    text: str
    map: Path

    @classmethod
    async def of_pd1(cls, folder: Path) -> "Mail":
        bulletin = played(SCENARIO, "ntwc")[0]
        picture = await card(bulletin, "id", Agency(), wait=None)
        assert picture
        (folder / picture.name).write_bytes(picture.content)
        return cls(bulletin.subjects["id"], f"{bulletin.long('id')}\n\n\n{bulletin.long('en')}", folder / picture.name)

    def as_bytes(self) -> bytes:
        message = EmailMessage(policy.SMTP)
        message["Subject"] = self.subject
        message.set_content(self.text)
        message.add_attachment(self.map.read_bytes(), "image", "png", filename=self.map.name)
        return message.as_bytes()

    def as_html(self, with_map: bool) -> str:
        picture = f'<img src="data:image/png;base64,{base64.b64encode(self.map.read_bytes()).decode()}">'
        return f"{picture * with_map}<pre>{escape(self.text)}</pre>"


def batches(addresses: list[str], size: int) -> list[list[str]]:
    return [addresses[start : start + size] for start in range(0, len(addresses), size)]
