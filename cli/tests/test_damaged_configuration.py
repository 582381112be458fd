"""A short, seeded fuzzing run of the configuration, through every service's settings."""

import random
import re
from pathlib import Path

import kentongan
from kentongan.config_file import configuration
from kentongan.services import running_in
from kentongan_domain.errors import Refusal

ODDITIES = [
    *(b"", b".nan", b"-.inf", b"1e999", b"9" * 5000, b"\x00", b"\xff", b'"\\ud800"', b'"\\0"', b"null", b"-1", b"yes"),
    *(b"[]", b"{}", b"[" * 2000, b"&a [*a]", b"&a {b: *a}", b"*a", b"<<", b"? [a]", b"${", b"${UNSET}", b"\t", b"'"),
    *(b"2025-02-30", b"2025-01-01", b"!!binary AA==", b"!!set {a}", b"!!int []", b"!!bool x", b"!!timestamp x", b"="),
    *(b'"http://["', b'"http://a:b"', b'"\\U99999999"'),
]
ROUNDS = 200


def test_a_damaged_configuration_is_read_or_refused_in_one_short_line(tmp_path):
    starter = (Path(kentongan.__file__).with_name("starter") / "kentongan.yaml").read_text()
    text = re.sub(r"(?m)^ *##.*\n|# ", "", starter).replace("@KEY@", "A" * 44)
    text = re.sub(r"@SECRET@|\$\{\w+\}", lambda match: f"1:{match.start():032}", text)
    text = re.sub(r"console:\n( .*\n)+", "", text)
    path, chance, refused = tmp_path / "site.yaml", random.Random(4), 0

    def read(content):
        path.write_bytes(content)
        config = configuration(path)
        return [config.site, *(service.settings(config) for service in running_in(config))]

    read(text.encode())
    for _ in range(ROUNDS):
        pieces = re.split(rb"(: |, |\n|[{}\[\]])", text.encode())
        pieces[chance.randrange(0, len(pieces), 2)] = chance.choice([*ODDITIES, chance.choice(pieces)])
        try:
            read(b"".join(pieces))
        except Refusal as refusal:
            refused += 1
            assert str(refusal).startswith(str(path)) and str(refusal).isprintable() and len(str(refusal)) < 4000
    assert 0 < refused < ROUNDS
