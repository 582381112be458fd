"""Apache Kafka in KRaft mode, on loopback."""

import fcntl
import hashlib
import os
import secrets
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Self

from harness.certificates import issue_loopback_certificate
from harness.processes import LOOPBACK, Missing, Process, Server, find_program, free_port

POM = Path(__file__).with_name("pom.xml")
COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
STARTED = "Kafka Server started"
JVM_FLAGS = [
    "-Xmx384m",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
    "-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info",  # says STARTED
]
# As in the manifests. Until a dead broker's session expires no write is acknowledged, and it cannot rejoin.
BROKER_SESSION = {"broker.session.timeout.ms": 4000, "broker.heartbeat.interval.ms": 500}


def fetch_jars() -> Path:
    """The folder of Kafka's jars. The first caller on a machine fetches them while the others wait."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "kentongan"
    jars = cache / f"kafka-{hashlib.sha256(POM.read_bytes()).hexdigest()[:12]}"
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "kafka.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not jars.is_dir():
            unfinished = jars.with_suffix(".part")
            shutil.rmtree(unfinished, ignore_errors=True)
            maven = [find_program("mvn", "maven"), "--batch-mode", "--quiet", "--file", str(POM)]
            fetch = subprocess.run(
                [*maven, COPY_DEPENDENCIES, f"-DoutputDirectory={unfinished}"], capture_output=True, text=True
            )
            if fetch.returncode:
                raise Missing("Apache Kafka", f"let Maven reach its repository\n{(fetch.stdout + fetch.stderr)[:1000]}")
            unfinished.rename(jars)
    return jars


class KafkaCluster(Server):
    """Brokers that are also the controllers. No topic creates itself.

    With `secure`, clients need TLS (`ca_file`) and `username` and `password`, by SCRAM-SHA-512 or PLAIN.
    With `is_never_stopped`, a broker that a busy machine keeps waiting is not taken for dead.
    """

    def __init__(self, folder: Path, brokers: int = 1, secure: bool = False, is_never_stopped: bool = False) -> None:
        self.folder, self.secure = folder.resolve(), secure
        self.username, self.password = "kentongan", secrets.token_hex(12)
        self.ca_file = self.folder / "ca.pem"
        self.ports = [free_port() for _ in range(brokers)]
        self.bootstrap_servers = ",".join(f"{LOOPBACK}:{port}" for port in self.ports)
        self.url = f"kafka://{self.bootstrap_servers}"
        self._controller_ports = [free_port() for _ in range(brokers)]
        self._peer_ports = [free_port() for _ in range(brokers)]
        self._java = [find_program("java", "default-jre-headless"), *JVM_FLAGS, "-cp", f"{fetch_jars()}/*"]
        self.brokers = [
            Process([*self._java, "kafka.Kafka", self._properties(node)], self.folder / f"kafka-{node}.log")
            for node in range(brokers)
        ]
        self._formatted, self._is_never_stopped = False, is_never_stopped

    def start(self) -> Self:
        """Start every broker that is not running, and wait for them all."""
        if not self._formatted:
            self._format()
        for broker in self.brokers:
            broker.start()
        self.wait_ready()
        return self

    def wait_ready(self, timeout: float = 180) -> None:
        """Wait until every broker serves clients. Each must have been started."""
        for broker in self.brokers:
            broker.wait_ready(lambda broker=broker: STARTED in broker.latest_output(), timeout)

    def stop(self) -> None:
        """kill -9 every broker: an orderly stop would wait for a quorum that is leaving too. The data stays."""
        for broker in self.brokers:
            broker.kill()

    def listeners(self, node: int) -> dict[str, int]:
        """Every port of one broker."""
        return {"CLIENT": self.ports[node], "PEER": self._peer_ports[node], "CONTROLLER": self._controller_ports[node]}

    def _properties(self, node: int) -> Path:
        return self.folder / f"kafka-{node}.properties"

    def _format(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        if self.secure:
            issue_loopback_certificate(self.ca_file, self.folder / "server.pem")
        with ThreadPoolExecutor() as pool:
            list(pool.map(partial(self._format_node, secrets.token_hex(11)), range(len(self.brokers))))
        self._formatted = True

    def _format_node(self, cluster_id: str, node: int) -> None:
        settings = self._settings(node)
        if self.secure:
            settings |= self._security()
        self._properties(node).write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
        command = [*self._java, "kafka.tools.StorageTool", "format", "--ignore-formatted"]
        command += ["--cluster-id", cluster_id, "--config", str(self._properties(node))]
        if self.secure:
            command += ["--add-scram", f"SCRAM-SHA-512=[name={self.username},password={self.password}]"]
        tool = subprocess.run(command, capture_output=True, text=True)
        if "UnsupportedClassVersionError" in tool.stderr:
            raise Missing("Java 17 or later")
        if tool.returncode:
            raise RuntimeError(f"Kafka could not format its storage:\n{tool.stdout}{tool.stderr}")

    def _settings(self, node: int) -> dict[str, object]:
        replicas = min(len(self.brokers), 3)
        listeners = self.listeners(node)
        client_protocol = "SASL_SSL" if self.secure else "PLAINTEXT"
        return {
            "node.id": node,
            "process.roles": "broker,controller",
            "log.dirs": self.folder / f"kafka-{node}",
            "listeners": ",".join(f"{name}://{LOOPBACK}:{port}" for name, port in listeners.items()),
            "listener.security.protocol.map": f"CLIENT:{client_protocol},PEER:PLAINTEXT,CONTROLLER:PLAINTEXT",
            "inter.broker.listener.name": "PEER",
            "controller.listener.names": "CONTROLLER",
            "controller.quorum.voters": ",".join(
                f"{voter}@{LOOPBACK}:{port}" for voter, port in enumerate(self._controller_ports)
            ),
            "auto.create.topics.enable": "false",
            "default.replication.factor": replicas,
            "min.insync.replicas": replicas // 2 + 1,
            "offsets.topic.replication.factor": replicas,
            "transaction.state.log.replication.factor": replicas,
            "transaction.state.log.min.isr": 1,
            "transaction.state.log.num.partitions": 1,
            "offsets.topic.num.partitions": 3,
            "group.initial.rebalance.delay.ms": 0,
            "group.min.session.timeout.ms": 6000,
            "log.cleaner.dedupe.buffer.size": 4 * 2**20,  # the default takes a third of the heap
            "leader.imbalance.check.interval.seconds": 2,  # a broker that is back leads again before the next fault
            **BROKER_SESSION,
            **({"broker.session.timeout.ms": 120_000} if self._is_never_stopped else {}),
        }

    def _security(self) -> dict[str, object]:
        login = "org.apache.kafka.common.security.{} required {};".format
        return {
            "ssl.keystore.type": "PEM",
            "ssl.keystore.location": self.folder / "server.pem",
            "sasl.enabled.mechanisms": "SCRAM-SHA-512,PLAIN",
            "listener.name.client.scram-sha-512.sasl.jaas.config": login("scram.ScramLoginModule", ""),
            "listener.name.client.plain.sasl.jaas.config": login(
                "plain.PlainLoginModule", f'user_{self.username}="{self.password}"'
            ),
        }
