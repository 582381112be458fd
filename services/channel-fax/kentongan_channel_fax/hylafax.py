"""Sends faxes through HylaFAX's own `sendfax`. A job that it takes is queued, not yet sent."""

import asyncio
import math
import re
import shutil
import tempfile
from datetime import UTC, datetime

from kentongan_channel_fax.document import pdf_of
from kentongan_channel_fax.programs import run
from kentongan_channel_fax.send_queue import SendQueue, job_tag
from kentongan_channel_fax.settings import HylafaxSettings
from kentongan_domain.agency import Agency
from kentongan_runtime.delivery.provider import AmbiguousFailure, Parcel, Provider, Sent, TemporaryFailure

_REQUEST = re.compile(r"request id is \w+")
_JOB_REFUSED = "scheduler NAK'd request"


class Hylafax(Provider):
    """Submits each fax to one HylaFAX server, and checks that its scheduler runs."""

    kind = "hylafax"

    def __init__(self, settings: HylafaxSettings, agency: Agency) -> None:
        super().__init__(settings)
        self._settings, self._agency = settings, agency
        self.queue = SendQueue(settings)
        self.submitted = asyncio.Event()  # set whenever the queue may have a new job

    async def send(self, parcel: Parcel) -> Sent:
        pdf = await pdf_of(parcel.letter, self._agency)
        with tempfile.NamedTemporaryFile(prefix="kentongan-", suffix=".pdf") as file:
            file.write(pdf)
            file.flush()
            try:
                ran = await run(*self._settings.sendfax, *self._options(parcel), file.name)
            finally:
                self.submitted.set()
        if request := _REQUEST.search(ran.output):
            return Sent(detail=request[0])
        if _JOB_REFUSED in ran.errors:
            # The scheduler says this of a number that the site bars, and of a modem that it does not have.
            raise AmbiguousFailure(ran.complaint("sendfax"))
        if ran.status:
            # Its exit status does not tell a passing fault from a lasting one.
            raise TemporaryFailure(ran.complaint("sendfax"), provider=True, uncertain=ran.status < 0)
        return Sent(detail="sendfax gave no request id")

    async def check(self) -> None:
        if not shutil.which(program := self._settings.sendfax[0]):
            raise TemporaryFailure(f"cannot run {program}: there is no such program", provider=True)
        if await self.queue.is_stopped():
            raise TemporaryFailure("HylaFAX's scheduler is not running: start faxq", provider=True)

    def _options(self, parcel: Parcel) -> list[str]:
        """Return the options of `sendfax`: no cover page, fine resolution, A4, and no dialling after the expiry."""
        minutes = max(math.ceil((parcel.expires_at - datetime.now(UTC)).total_seconds() / 60), 1)
        # Live bulletins share one priority: an overtaken "no tsunami" would be printed after the warning.
        priority = "bulk" if parcel.letter.bulletin.test else "high"
        options = ["-n", "-m", "-s", "a4", "-k", f"now + {minutes} minutes", "-P", priority, "-i", job_tag(parcel.id)]
        # -d comes last, as it takes only the options before it.
        return [*self._settings.server_option, *options, "-d", self._settings.dialled(parcel.address)]
