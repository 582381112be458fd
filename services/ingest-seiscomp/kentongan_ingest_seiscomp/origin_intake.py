"""Takes in documents of origins, and gives each event the id that it had in earlier ones."""

from kentongan_domain.messages import Topic
from kentongan_domain.reports import Document
from kentongan_ingest_seiscomp import reader
from kentongan_ingest_seiscomp.catalogue import Catalogue
from kentongan_ingest_seiscomp.event_ids import EventIds
from kentongan_intake.intake import Intake
from kentongan_runtime.service import Runtime


class OriginIntake(Intake):
    """Reads documents of origins, and keeps their events' ids the same from one document to the next."""

    def __init__(self, runtime: Runtime) -> None:
        super().__init__(runtime, Topic.INBOX_SEISCOMP, reader.read_catalogue, lambda: reader.read_catalogue)
        # In memory, since a posted earthquake must not wait for the database.
        self.ids = EventIds()

    async def read(self, body: bytes, expected: str | None = None) -> Document:
        return (await self.read_catalogue(body)).named_by(self.ids)

    async def read_catalogue(self, body: bytes) -> Catalogue:
        """Read a document without regard to earlier ones."""
        catalogue = await super().read(body)
        assert isinstance(catalogue, Catalogue)
        return catalogue
