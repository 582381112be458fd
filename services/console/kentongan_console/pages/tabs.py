"""The procedure's tabs: NTWC, AEIC, TSP, InaTNT and the communication tests."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Response

from kentongan_console.drills import scenarios
from kentongan_console.pages import console_routes
from kentongan_console.peers import Down
from kentongan_console.records import Event, Summary
from kentongan_console.request import ConsoleRequest, SignedIn
from kentongan_console.situation import Situation
from kentongan_domain.bulletins import Kind
from kentongan_domain.values import Product

# The procedure's inner tabs, in its order: the kind of bulletin, the tab's name, and what it is for.
STAGES: dict[Product, tuple[tuple[Kind, str, str], ...]] = {
    "ntwc": (
        ("info", "SeisComP", "Earthquake information"),
        ("pd1", "TOAST PD-1", "First warning"),
        ("pd2", "TOAST PD-2", "Update"),
        ("pd3", "TOAST PD-3", "Sea level"),
        ("pd4", "TOAST PD-4", "End"),
    ),
    "aeic": (("info", "SeisComP", "Earthquake information"),),
    "tsp": (
        ("earthquake", "SeisComP", "Earthquake information"),
        ("no_threat", "SeisComP", "No threat"),
        ("potential_threat", "TOAST", "Potential threat"),
        ("confirmed_threat", "TOAST", "Confirmed threat"),
        ("final", "TOAST", "End"),
    ),
    "tnt": (
        ("qualitative", "Tipe 3.1", "Qualitative"),
        ("sea_level", "Tipe 3.2", "Sea level"),
        ("end", "Tipe 4", "End"),
    ),
}

routes = console_routes()


@dataclass
class Choice:
    """Whatever is left empty follows the news."""

    event: str = ""
    bulletin: str = ""
    cursor: str = ""


Chosen = Annotated[Choice, Depends()]


@routes.get("/tabs/{product}")
async def tab(visit: SignedIn, product: Product, choice: Chosen) -> Response:
    """A live event, as one product tells it."""
    return await _page(visit, product, False, choice)


@routes.get("/tests")
async def tests(visit: SignedIn, choice: Chosen, product: Product | None = None) -> Response:
    """The same for a test event, and the drills."""
    return await _page(
        visit, product, True, choice, scenarios=scenarios(), drills=await visit.post.rehearsals.running()
    )


async def _page(visit: ConsoleRequest, product: Product | None, test: bool, choice: Choice, **values: Any) -> Response:
    now = await visit.post.watch.situation()
    events = await now.ask("audit-log", lambda: visit.history.events(product or "ntwc", test, choice.cursor))
    id = choice.event or _foremost(now, product, test, [] if isinstance(events, Down) else events.items)
    event = await now.ask("audit-log", lambda: visit.history.event(id, test)) if id else None
    state = await visit.event_state(id, test) if id else None
    event = event.solved(state) if isinstance(event, Event) else event
    product = product or _leading(event)
    made = event.made(product) if isinstance(event, Event) else []
    known = [*event.drafts, *made] if isinstance(event, Event) else []
    shown = next((each for each in known if each.id == choice.bulletin), made[-1] if made else None)
    values |= {"product": product, "test": test, "stages": STAGES[product], "choice": choice, "state": state}
    return await visit.page("tab.html", now=now, events=events, event=event, made=made, shown=shown, **values)


def _foremost(now: Situation, product: Product | None, test: bool, events: list[Summary]) -> str:
    """A small earthquake never pushes a warning, or one that awaits its verdict, off the screen."""
    calling = now.in_force + [(each.event_id, each.test, each.notice.product) for each in now.drafts]
    calling += [(each.event_id, each.test, name) for each in now.awaiting for name in each.awaits_verdict]
    ids = [id for id, is_test, its_product in calling if product in (None, its_product) and is_test == test]
    return next(iter([*ids, *(each.id for each in events if not each.merged_into)]), "")


def _leading(event: Event | Down | None) -> Product:
    return next((product for product in STAGES if isinstance(event, Event) and event.made(product)), "ntwc")
