"""PostgreSQL cannot commit, freezes or goes away."""

import asyncio
import threading
from functools import partial

import psycopg
import pytest
import sqlalchemy as sa

from harness.processes import LOOPBACK, free_port
from harness.site import running
from harness.waiting import eventually
from kentongan_runtime.database import Database, allow, lock
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.postgres import STATEMENT_SECONDS
from recovery.story import SERVICES, TO_PHONES, WITH_AUDIT, Quake, checks, fails, passes

WITH_A_DATABASE = ("router", "channel-sms", "channel-cap", "channel-web", "audit-log")


async def all_of(condition, site, services, name):
    return all(await asyncio.gather(*(condition(site, each, name) for each in services)))


async def names_the_standby(site):
    return "wait for a synchronous standby" in (await checks(site, "router"))["database"]["detail"]


async def test_a_database_that_cannot_commit_turns_every_check_red_and_the_warning_goes_out_after(
    tmp_path, own_postgres, phones
):
    config = phones.config | {"database": own_postgres.create_database()}
    async with running(tmp_path, WITH_AUDIT, config, phones.subscribers) as site:
        await eventually(partial(all_of, passes, site, WITH_A_DATABASE, "ready"))
        await asyncio.to_thread(own_postgres.require_standby, True)
        await eventually(partial(all_of, fails, site, WITH_A_DATABASE, "database"))

        assert (await site.client.get("/readyz")).status_code == 503
        assert await site.shows('kentongan_database_up{service="channel-sms"} 0.0')

        await site.post(Quake().forecast())
        await eventually(partial(fails, site, "toast-adapter", "decisions"))
        assert "M8.6 sumatra (forecast)" in (await checks(site, "toast-adapter"))["decisions"]["detail"]
        await eventually(partial(names_the_standby, site))
        # PostgreSQL never ends a commit that waits, so trying again must not add one each time.
        with psycopg.connect(config["database"]) as admin:
            waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep' GROUP BY application_name"
            assert max(count for (count,) in admin.execute(waiting)) <= 10

        await asyncio.to_thread(own_postgres.require_standby, False)
        await phones.reach("8.6")
        await eventually(partial(all_of, passes, site, WITH_A_DATABASE, "ready"))
        await eventually(partial(passes, site, "toast-adapter", "decisions"))


async def test_a_warning_passes_connections_that_stay_frozen(tmp_path, own_postgres, centre, phones):
    async with running(tmp_path, SERVICES, centre | phones.config, phones.subscribers) as site:
        await site.post(Quake("earlier", latitude=-6).origin())
        await phones.reach("5.4")
        freezing = own_postgres.freeze_backends()
        try:
            assert await asyncio.to_thread(freezing.__enter__) >= 4
            await site.post(Quake().forecast())
            await phones.reach("5.4", "8.6")

            assert not await site.shows('kentongan_database_deadlines_total{service="router"} 0.0')
        finally:
            freezing.__exit__(None, None, None)


async def test_while_the_database_is_away_intake_stays_ready_and_says_that_a_threat_waits(
    tmp_path, own_postgres, centre, phones
):
    feed = {"name": "fdsn", "url": f"http://{LOOPBACK}:{free_port()}/fdsnws/event/1/query"}
    config, intake = centre | phones.config | {"seiscomp": {"feeds": [feed]}}, ("ingest-seiscomp", "toast-adapter")
    await asyncio.to_thread(own_postgres.stop)
    async with running(tmp_path, intake, config, phones.subscribers) as site:
        await eventually(partial(fails, site, "ingest-seiscomp", "database"))
        await eventually(partial(all_of, passes, site, intake, "ready"))
        await site.post(Quake("small", latitude=-6).origin(), Quake("drill").forecast() | {"test": True})
        await site.post(Quake().forecast())

        assert (await site.client.get("/readyz")).status_code == 200
        await eventually(partial(site.shows, "kentongan_undecided_threats 1.0"))

    # A restart does not forget it.
    async with running(tmp_path, TO_PHONES, config, phones.subscribers) as site:
        await eventually(partial(fails, site, "toast-adapter", "decisions"))
        assert (await checks(site, "toast-adapter"))["decisions"]["reason"]["parameters"]["count"] == "1"
        await asyncio.to_thread(own_postgres.start)
        await eventually(lambda: all("8.6" in each for each in phones.got()), 120)
        await eventually(partial(site.shows, "kentongan_undecided_threats 0.0"))


async def test_a_lock_that_is_never_released_turns_the_check_red(tmp_path, postgres_url):
    """As when a backend freezes within a decision: every other statement would succeed."""
    holder, loop, release = Database("router", postgres_url), asyncio.get_running_loop(), asyncio.Event()

    def hold(connection):
        allow(connection, 180)
        lock(connection, "events")
        while not release.is_set() and loop.is_running():
            connection.exec_driver_sql("SELECT pg_sleep(0.1)")

    async with running(tmp_path, ["router"], {"database": postgres_url}) as site:
        await eventually(partial(passes, site, "router", "ready"))
        holding = asyncio.create_task(holder.write(hold))
        try:
            await eventually(partial(fails, site, "router", "database"))
        finally:
            release.set()
            await holding
            await holder.close()
        await eventually(partial(passes, site, "router", "database"))


async def test_once_a_new_primary_is_reached_no_call_goes_to_the_old_one(own_postgres):
    url = sa.make_url(own_postgres.create_database())
    standby = await asyncio.to_thread(own_postgres.add_standby)
    hosts = [f"{LOOPBACK}:{each.port}" for each in (standby, own_postgres)]
    both = sa.URL.create(url.drivername, url.username, url.password, database=url.database, query={"host": hosts})
    database = Database("service", both.render_as_string(hide_password=False), only_primary=True)

    async def ports(at_once):
        together = threading.Barrier(at_once, timeout=30)

        def port(connection):
            together.wait()
            return connection.exec_driver_sql("SELECT inet_server_port()").scalar()

        return set(await asyncio.gather(*(database.read(port) for _ in range(at_once))))

    assert await ports(2) == {own_postgres.port}
    await asyncio.to_thread(standby.promote)
    assert standby.port in await ports(3)
    assert await ports(3) == {standby.port}
    await database.close()


async def test_a_slow_statement_is_ended_unless_it_was_allowed_longer(postgres_url):
    database, slow = Database("service", postgres_url), f"SELECT pg_sleep({STATEMENT_SECONDS + 0.5})"

    def allowed(connection):
        allow(connection, 60)
        return connection.exec_driver_sql(slow).all()

    assert await database.read(allowed)
    with pytest.raises(Unavailable, match="statement timeout"):
        await database.read(lambda connection: connection.exec_driver_sql(slow).all())
    await database.close()
