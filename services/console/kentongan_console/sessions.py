"""Checks passwords, limits guessing, and keeps the sessions."""

import asyncio
import hashlib
import math
import secrets
import time
from dataclasses import dataclass, field

import sqlalchemy as sa
from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection

from kentongan_console.settings import Settings, User
from kentongan_console.tables import attempts, sessions
from kentongan_runtime.database import Database, lock, upsert
from kentongan_runtime.watched import Watched

_MOST_WAITING = 20


class Throttled(Exception):
    """Says that a login must wait, and for how many seconds."""

    def __init__(self, seconds: float) -> None:
        self.seconds = math.ceil(seconds)


@dataclass(frozen=True)
class Session:
    """Holds a signed-in user, with their duty group and their cookie's secret."""

    user: User
    group: str
    secret: str = field(repr=False)

    @property
    def is_officer(self) -> bool:
        return self.user.role == "officer"

    @property
    def csrf(self) -> str:
        return csrf_of(self.secret)


def csrf_of(secret: str) -> str:
    return digest("csrf", secret)


def digest(*parts: str) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


class Sessions:
    """Opens, finds and closes sessions in the database, which all replicas share."""

    def __init__(self, database: Database, settings: Watched[Settings]) -> None:
        self._database, self._settings = database, settings
        # A check takes 64 MB and a core, which the warnings of `kentongan up` need too.
        self._hashing_lock, self._waiting = asyncio.Lock(), 0

    async def verify(self, name: str, password: str, address: str) -> User | None:
        """Return the user whose name and password these are, or None. Raises `Throttled`.

        Attempts count per name and address, so that a guesser elsewhere cannot lock the duty officer out.
        """
        if self._waiting >= _MOST_WAITING:
            raise Throttled(2)
        key = digest(name.casefold(), address)
        self._waiting += 1
        try:
            await self._database.write(lambda connection: self._count(connection, key))
            async with self._hashing_lock:
                user = await asyncio.to_thread(self._check, name, password)
        finally:
            self._waiting -= 1
        if user:
            await self._execute(attempts.delete().filter_by(digest=key))
        return user

    async def open(self, user: User, group: str) -> Session:
        secret = secrets.token_urlsafe(32)
        expires_at = time.time() + self._settings.value.session_hours * 3600
        row = {"name": user.name, "duty_group": group, "password": _password_digest(user), "expires_at": expires_at}
        await self._execute(sessions.insert().values(digest=digest(secret), **row))
        return Session(user, group, secret)

    async def find(self, secret: str) -> Session | None:
        """Return the session that has this secret, or None.

        The role is the configuration's as it now stands, so a change takes effect at once.
        """
        query = sessions.select().filter_by(digest=digest(secret)).where(sessions.c.expires_at > time.time())
        row = await self._database.read(lambda connection: connection.execute(query).first()) if secret else None
        user = self._user(row.name) if row else None
        return (
            Session(user, row.duty_group, secret) if row and user and row.password == _password_digest(user) else None
        )

    async def close(self, session: Session) -> None:
        await self._execute(sessions.delete().filter_by(digest=digest(session.secret)))

    async def prune(self) -> None:
        for table in (sessions, attempts):
            await self._execute(table.delete().where(table.c.expires_at < time.time()))

    def _count(self, connection: Connection, key: str) -> None:
        """Count an attempt, or raise `Throttled`.

        It is counted before it is checked, so guesses sent side by side, or to two replicas, gain nothing.
        """
        lock(connection, "attempts")
        settings, now = self._settings.value, time.time()
        row = connection.execute(attempts.select().filter_by(digest=key).where(attempts.c.expires_at > now)).first()
        if row and row.made >= settings.login_attempts:
            raise Throttled(row.expires_at - now)
        made = row.made + 1 if row else 1
        upsert(connection, attempts, [{"digest": key, "made": made, "expires_at": now + settings.login_pause_seconds}])

    def _check(self, name: str, password: str) -> User | None:
        user = self._user(name)
        # An unknown name takes as long as a known one.
        stand_in = user or next(iter(self._settings.value.users), None)
        try:
            if stand_in:
                PasswordHasher().verify(stand_in.password_hash.get_secret_value(), password)
        except VerificationError:
            return None
        return user

    def _user(self, name: str) -> User | None:
        return next((user for user in self._settings.value.users if user.name.casefold() == name.casefold()), None)

    async def _execute(self, statement: sa.Executable) -> None:
        await self._database.write(lambda connection: connection.execute(statement))


def _password_digest(user: User) -> str:
    return digest(user.password_hash.get_secret_value())
