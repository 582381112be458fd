"""Who gets in, and the guards on every page."""

from functools import partial

import httpx
import pytest

from harness.console import PASSWORD, users


@pytest.fixture
def alone(open_console):
    return partial(open_console, services=("console",))


async def test_a_login_needs_the_password_and_one_of_the_users_duty_groups(alone):
    member = users()[0] | {"groups": ["Kelompok 2"]}
    console = await alone(console={"groups": ["Kelompok 1", "Kelompok 2"], "users": [member]})
    person = await console.stranger()
    for name, password in (("duty", "a guess"), ("nobody", PASSWORD)):
        refused = await person.sign_in(name, password, group="Kelompok 2")
        assert refused.faults == {"password": "The name or the password is wrong."}
        assert (refused.form.fields["name"], refused.form.fields["group"]) == (name, "Kelompok 2")
        assert password not in refused.answer.text
    assert list((await person.sign_in("duty", group="Kelompok 1")).faults) == ["group"]
    assert (await person.sign_in("duty", group="Kelompok 2")).text(".who") == "duty Kelompok 2"


async def test_guesses_are_throttled_and_lock_nobody_else_out(alone):
    person = await (await alone(console={"login_attempts": 2})).stranger()
    assert [(await person.sign_in("duty", "a guess")).status for _ in range(3)] == [401, 401, 429]
    assert (await person.sign_in("duty")).status == 429
    await person.signed_in("second")


async def test_without_users_there_is_no_password_at_all(alone):
    person = await (await alone(console={"users": []})).stranger()
    refused = await person.sign_in("officer", "")
    assert refused.status == 401
    assert "No user is configured" in refused.text()


async def test_a_form_from_elsewhere_does_nothing_and_a_closed_session_stays_closed(alone):
    console = await alone()
    officer, other = await console.person(), await console.person("second")
    own, foreign = [(await each.open("/console/health")).tree.forms[0].fields["csrf"] for each in (officer, other)]
    for data, headers in (({}, {}), ({"csrf": foreign}, {}), ({"csrf": own}, {"Sec-Fetch-Site": "cross-site"})):
        for path in ("/console/logout", "/console/do/retraction", "/console/drills/ntwc-test"):
            assert (await officer.client.post(path, data=data, headers=headers)).status_code == 403

    cookies = httpx.Cookies(officer.client.cookies)
    assert (await officer.client.post("/console/logout", data={"csrf": own})).status_code == 303
    officer.client.cookies = cookies
    assert (await officer.open("/console")).answer.url.path == "/console/login"


async def test_cookies_and_pages_are_locked_down_and_a_login_leads_only_into_the_console(alone):
    person = await (await alone()).stranger()
    behind_ingress = await person.client.get("/console/login", headers={"Host": "console.example.org"})
    assert "Secure" in behind_ingress.headers["set-cookie"]

    page = await person.sign_in("duty", next="//example.org/console")
    assert page.answer.url.path == "/console"
    assert {"HttpOnly", "SameSite=strict"} <= set(page.answer.history[0].headers["set-cookie"].split("; "))
    policy = page.answer.headers["content-security-policy"]
    assert {source for rule in policy.split("; ") for source in rule.split()[1:]} == {"'none'", "'self'"}
    assert (await person.sign_in("duty", next="/console/health")).answer.url.path == "/console/health"
