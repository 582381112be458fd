"""The two ways to get a password: the sandbox prints one, and the command hashes one."""

import asyncio
import re
import subprocess

import httpx

from harness.console import Person
from harness.deployment import KENTONGAN
from harness.processes import Process, free_port
from harness.waiting import eventually


def hashed(password):
    return subprocess.run([KENTONGAN, "password"], input=password, capture_output=True, text=True)


async def test_the_commands_hash_lets_its_user_in(open_console):
    made = await asyncio.to_thread(hashed, "kata sandi rahasia\n")
    assert made.stdout.startswith("$argon2id$")
    console = await open_console(
        console={"users": [{"name": "new", "password_hash": made.stdout.strip()}]}, services=["console"]
    )
    assert (await (await console.stranger()).sign_in("new", "kata sandi rahasia")).text(".who") == "new viewer"


async def test_the_sandbox_prints_a_password_that_opens_its_console(tmp_path):
    with Process([KENTONGAN, "up", "--port", str(free_port())], tmp_path / "sandbox.log") as sandbox:
        printed = r"(\S+)/console +user: (\S+) +password: (\S+)"
        url, name, password = (await eventually(lambda: re.search(printed, sandbox.output()), timeout=120)).groups()
        async with httpx.AsyncClient(base_url=url, timeout=30) as client:
            assert (await Person(client).sign_in(name, password)).texts("nav a")[-1] == "Kotak Masuk"
