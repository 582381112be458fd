"""The console of a standby site."""

from harness.processes import LOOPBACK, free_port
from harness.site import secret


async def test_every_page_says_that_this_is_the_standby_site(open_console):
    console = await open_console({"standby": {"main_url": f"http://{LOOPBACK}:{free_port()}", "token": secret("read")}})
    officer = await console.person()
    for path in ("/login", "", "/tabs/ntwc", "/tests", "/log", "/do/origin?test=0", "/do/unknown"):
        page = await officer.open(f"/console{path}")
        assert len(page.texts(".standby-band")) == 1, path
        assert all("STANDBY SITE" in page.text(part) for part in (".standby-band", "head title")), path
    health = await officer.sees("/console/health?lang=id", "situs utama", ".checks .ailing b")
    assert "SITUS CADANGAN" in health.text(".standby-band")
    assert "basis data" in health.texts(".checks b")
