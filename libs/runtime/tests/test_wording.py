from harness.site import running
from harness.waiting import eventually

FAILED = 'kentongan_reload_failed{what="wording"}'


def write(folder, indonesian):
    (folder / "words").mkdir(exist_ok=True)
    (folder / "words/phrases.yaml").write_text(f"label.depth:\n  id: {indonesian}\nlabel.source:\n  id: Asal\n")


async def test_a_site_starts_in_spite_of_a_faulty_phrase_and_takes_up_only_edits_without_one(tmp_path):
    write(tmp_path, "Dalam {km}")
    async with running(tmp_path, [], {"wording": "words"}, also=lambda host: host.add("cards").phrases) as site:
        runtime = site.host.services["cards"]

        def said():
            return [runtime.phrases.value.say(key, "id") for key in ("label.depth", "label.source")]

        async def faults():
            return [check.detail for check in (await runtime.status()).checks if not check.ok]

        assert said() == ["Kedalaman", "Asal"]
        assert ["line 2: label.depth" in each for each in await faults()] == [True]
        assert await site.shows(f"{FAILED} 1.0")

        write(tmp_path, "Dalam")
        await eventually(lambda: said() == ["Dalam", "Asal"])
        assert await faults() == []
        assert await site.shows(f"{FAILED} 0.0")

        write(tmp_path, "")
        await eventually(faults)
        assert said() == ["Dalam", "Asal"]
