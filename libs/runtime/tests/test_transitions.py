from typing import get_args

import pytest
import sqlalchemy as sa

from harness.bulletins import bulletin
from harness.gateway import Gateway, delivering
from kentongan_domain.messages import DeliveryState
from kentongan_runtime.delivery.enqueue import NewDeliveries
from kentongan_runtime.delivery.tables import deliveries
from kentongan_runtime.delivery.transitions import Transition

STATES = [each for each in get_args(DeliveryState) if each != "acknowledged"]  # a display's, which has no row


def test_no_two_rows_of_the_table_are_the_same_and_every_state_can_be_reached():
    assert len(Transition) == len(Transition.__members__)
    assert {state for each in Transition for state in each.targets} == set(STATES)


def test_only_an_older_message_that_left_late_reopens_what_was_delivered():
    assert [each for each in Transition if "delivered" in each.sources] == [Transition.OLDER_MESSAGE_LEFT_LATE]


@pytest.mark.parametrize("state", ["superseded", "withheld"])
def test_what_was_superseded_or_withheld_is_never_sent_again(state):
    assert {target for each in Transition if state in each.sources for target in each.targets} == {"delivered"}


@pytest.mark.parametrize("state", ["delivered", None])
def test_a_state_that_the_table_does_not_give_is_an_error(state):
    with pytest.raises(ValueError, match="NOT_PASSED_ON leads to one of retrying, superseded"):
        Transition.NOT_PASSED_ON.to(state)


async def test_each_transition_changes_the_rows_in_its_own_states_and_no_others(tmp_path, storage):
    common = NewDeliveries("sms", bulletin(), expires_at=0, short=True).columns(0) | {"name": "", "language": "id"}

    def changed_by(transition, connection):
        connection.execute(deliveries.insert(), [common | {"address": each, "state": each} for each in STATES])
        transition.apply(connection, "sms", state=transition.targets[0])
        found = connection.execute(sa.select(deliveries.c.address, deliveries.c.state).where(deliveries.c.revision > 0))
        changed = dict(found.all())
        connection.execute(deliveries.delete())
        return changed

    async with delivering(tmp_path, [Gateway()], [], storage) as site:
        for each in Transition:
            changed = await site.engines["sms"]._store.write(lambda connection, each=each: changed_by(each, connection))
            assert changed == dict.fromkeys(each.sources, each.targets[0]), each
