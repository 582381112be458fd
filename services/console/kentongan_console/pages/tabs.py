"""Serves the procedure's tabs: NTWC, AEIC, TSP, InaTNT and the communication tests."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Response

from kentongan_console.drills import scenarios
from kentongan_console.event_view import EventView
from kentongan_console.pages import console_routes
from kentongan_console.peers import Down
from kentongan_console.request import ConsoleRequest, SignedIn
from kentongan_console.situation import Situation
from kentongan_domain.bulletins import Kind
from kentongan_domain.history import EventSummary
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
    """Holds the event, bulletin and page that the link asks for. What is left empty follows the latest events."""

    event: str = ""
    bulletin: str = ""
    cursor: str = ""


Chosen = Annotated[Choice, Depends()]


@routes.get("/tabs/{product}")
async def tab(request: SignedIn, product: Product, choice: Chosen) -> Response:
    """Show a live event's bulletins of one product."""
    return await _page(request, product, False, choice)


@routes.get("/tests")
async def tests(request: SignedIn, choice: Chosen, product: Product | None = None) -> Response:
    """Show a test event's bulletins, and the drills."""
    return await _page(
        request, product, True, choice, scenarios=scenarios(), drills=await request.context.drills.running()
    )


async def _page(
    request: ConsoleRequest, product: Product | None, test: bool, choice: Choice, **values: Any
) -> Response:
    situation = await request.context.poller.situation()
    events = await situation.ask("audit-log", lambda: request.history.events(product or "ntwc", test, choice.cursor))
    id = choice.event or _default_event_id(situation, product, test, [] if isinstance(events, Down) else events.items)
    event = await situation.ask("audit-log", lambda: request.history.event(id, test)) if id else None
    state = await request.event_state(id, test) if id else None
    event = event.solved(state) if isinstance(event, EventView) else event
    product = product or _default_product(event)
    made = event.made(product) if isinstance(event, EventView) else []
    known = [*event.drafts, *made] if isinstance(event, EventView) else []
    shown = next((each for each in known if each.id == choice.bulletin), made[-1] if made else None)
    values |= {"product": product, "test": test, "stages": STAGES[product], "choice": choice, "state": state}
    return await request.page(
        "tab.html", situation=situation, events=events, event=event, made=made, shown=shown, **values
    )


def _default_event_id(situation: Situation, product: Product | None, test: bool, events: list[EventSummary]) -> str:
    """Return the id of the event that a tab opens on.

    A small earthquake never pushes a warning, or one that awaits its verdict, off the screen.
    """
    pressing = situation.in_force + [(each.event_id, each.test, each.notice.product) for each in situation.drafts]
    pressing += [(each.event_id, each.test, name) for each in situation.awaiting for name in each.awaits_verdict]
    ids = [id for id, is_test, its_product in pressing if product in (None, its_product) and is_test == test]
    return next(iter([*ids, *(each.id for each in events if not each.merged_into)]), "")


def _default_product(event: EventView | Down | None) -> Product:
    return next((product for product in STAGES if isinstance(event, EventView) and event.made(product)), "ntwc")
