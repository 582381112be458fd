"""nginx in front of a service's replicas, as a site's load balancer."""

from collections.abc import Sequence
from pathlib import Path
from typing import Self

from harness.processes import LOOPBACK, Process, Server, find_program, listening

CONFIGURATION = """\
daemon off;
master_process off;
pid {folder}/nginx.pid;
error_log stderr;
events {{ worker_connections 1024; }}
http {{
    access_log off;
    {temporary}
    upstream replicas {{ {servers} keepalive 16; }}
    server {{
        listen {host}:{port};
        location / {{
            proxy_pass http://replicas;
            proxy_http_version 1.1;
            proxy_set_header Connection "";
            proxy_read_timeout 2s;
        }}
    }}
}}
"""
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


class Balancer(Server):
    """It takes the replicas in turn, and passes over one that is dead or does not answer within 2 s."""

    def __init__(self, folder: Path, port: int, replica_ports: Sequence[int]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        servers = " ".join(f"server {LOOPBACK}:{each} fail_timeout=5s;" for each in replica_ports)
        # While the database is away no replica answers, and nginx would go on refusing for 5 s after its return.
        servers += "".join(f" server {LOOPBACK}:{each} backup max_fails=0;" for each in replica_ports)
        temporary = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in _TEMPORARY)
        settings = folder / "nginx.conf"
        settings.write_text(
            CONFIGURATION.format(folder=folder, host=LOOPBACK, port=port, servers=servers, temporary=temporary)
        )
        nginx = find_program("nginx", "nginx-light", "/usr/sbin")
        self._port, self._process = port, Process([nginx, "-e", "stderr", "-c", settings], folder / "nginx.log")

    def start(self) -> Self:
        self._process.start().wait_ready(lambda: listening(self._port))
        return self

    def stop(self) -> None:
        self._process.stop()
