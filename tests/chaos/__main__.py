"""Send warnings through seeded faults on three brokers, PostgreSQL and two replicas, and check that none is lost."""

import argparse
import asyncio
import base64
import random
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from chaos import summary
from chaos.checker import Violation, check
from chaos.faults import POISONED, POISONS, plan
from chaos.rig import Rig, rigged
from chaos.rounds import Round, play
from chaos.witness import Witness
from harness.deployment import KENTONGAN

AUDIENCE = {"sms": 50, "email": 10, "webhook": 15, "telegram": 2, "fax": 1, "gts": 1}
SHORT_AUDIENCE = {"sms": 50}
RESUME_SECONDS = 15
SHORT_RESUME_SECONDS = 60  # CI's machine is shared: there the figure is shown, and only a stall fails
_GIVE_UP_SECONDS = 180


async def run(folder: Path, options: argparse.Namespace) -> list[Violation]:
    dice, rounds, violations = random.Random(options.seed), [], []
    audience = SHORT_AUDIENCE if options.short else AUDIENCE
    async with rigged(folder, audience, brokers=3, replicas=2, tune=_for_one_machine, real_sms=True) as rig:
        witness = Witness(rig)
        faults = [fault for fault in plan(rig, dice, options.short) if options.only in str(fault)] * options.times
        step = "the start"
        try:
            for _ in range(2):
                calm = await asyncio.wait_for(_calm_wave(witness), _GIVE_UP_SECONDS)
            print(f"{len(rig.deployment.processes)} processes. With no fault a wave takes {calm:.1f} s.", flush=True)
            if options.plant_loss:
                _plant_loss(rig)
            for number, step in enumerate(faults, 1):
                rounds.append(await asyncio.wait_for(play(witness, step, dice), _GIVE_UP_SECONDS))
                print(f"{number:3}/{len(faults)} {summary.line(rounds[-1])}", flush=True)
            step = "the end"
            await asyncio.wait_for(_calm_wave(witness), _GIVE_UP_SECONDS)
            await asyncio.wait_for(witness.settled(), _GIVE_UP_SECONDS)
        except TimeoutError:
            violations.append(Violation("stall", f"delivery was not complete {_GIVE_UP_SECONDS} s after {step}"))
        evidence = await asyncio.wait_for(witness.evidence([each.blow for each in rounds]), _GIVE_UP_SECONDS)
        violations += [*check(evidence), *_of_rounds(rounds, SHORT_RESUME_SECONDS if options.short else RESUME_SECONDS)]
        violations += _of_rejects(await witness.rejects(), any(each.fault.kind == "poison" for each in rounds))
        violations += await asyncio.to_thread(_of_the_chain, rig)
        print(f"\n{summary.table(rounds, evidence)}\n\n{summary.totals(rounds, evidence)}")
    return violations


def _for_one_machine(config: dict) -> None:
    """A whole centre on two cores would otherwise measure its own crowding. The soak keeps all of these on."""
    config["canary_seconds"] = 20
    config["channels"].get("telegram", {})["pictures"] = False


async def _calm_wave(witness: Witness) -> float:
    started, wave = time.time(), await witness.send_wave()
    await witness.published(wave)
    return await witness.received(wave) - started


def _plant_loss(rig: Rig) -> None:
    """The operator accepts its next message, and drops it."""
    add = rig.inbox.add

    def drop_one(arrival) -> None:
        if arrival.channel != "sms":
            add(arrival)
        else:
            rig.inbox.add = add

    rig.inbox.add = drop_one


def _of_rounds(rounds: list[Round], limit: float) -> Iterator[Violation]:
    for each in rounds:
        if (seconds := max(each.delivered, each.recorded, each.others or 0)) > limit:
            yield Violation("slow recovery", f"{seconds:.1f} s after {each.fault}; the limit is {limit} s")
        for name in each.ended:
            yield Violation("process ended", f"{name}, after {each.fault}")


def _of_rejects(rejects: list[dict], poisoned: bool) -> Iterator[Violation]:
    """Each poison is on record, and nothing else was rejected."""
    planted = {(topic, poison) for topic in POISONED for poison in POISONS if poisoned}
    found = {(each["source"], base64.b64decode(each["body"])): each for each in rejects}
    for topic, poison in planted - found.keys():
        yield Violation("poison not on record", f"{poison[:20]!r} on {topic}")
    for key in found.keys() - planted:
        yield Violation("good message rejected", f"{found[key]['id']}: {found[key]['cause']}")


def _of_the_chain(rig: Rig) -> list[Violation]:
    command = [KENTONGAN, "audit", "verify", "--config", rig.deployment.config]
    verified = subprocess.run(command, capture_output=True, text=True, timeout=_GIVE_UP_SECONDS)
    return [Violation("broken audit chain", verified.stderr.strip())] if verified.returncode else []


def main() -> None:
    parser = argparse.ArgumentParser(prog="make chaos ARGS=", description=__doc__)
    parser.add_argument("--short", action="store_true", help="seven faults, with SMS as the only subscribed channel")
    parser.add_argument("--seed", type=int, default=1, help="for the faults' order, victims and moments")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the faults whose name has this text")
    parser.add_argument("--times", type=int, default=1, help="go through the faults this often")
    parser.add_argument("--plant-loss", action="store_true", help="lose one SMS, to see the checker fail")
    parser.add_argument("--keep", action="store_true", help="keep the logs of a run that passes too")
    options = parser.parse_args()
    summary.conclude("chaos", lambda folder: run(folder, options), options.keep)


if __name__ == "__main__":
    main()
