"""The sandbox made of one Docker container a submission. Nothing is mounted from the host: files come over a socket."""

import os
import socket
import struct
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from docker.errors import DockerException, ImageNotFound

import docker
from grader.diagnostics import Unusable, error
from grader.messages import Message, message
from grader.sandbox.base import Sandbox
from grader.sandbox.building.folder import Kit
from grader.sandbox.connection import FAREWELL, GRACE_SECONDS, RUNNER_ARGUMENTS, Connection
from grader.sandbox.model import SandboxFault, SandboxLimits
from grader.sandbox.priority import slowdown

NOBODY = 65534
OWNER_LABEL = "attrigrade.sandbox"
USUAL_SHARES = 1024
SWEEP_SECONDS = 60
UNSTARTED_SECONDS = 600
OLDEST_SECONDS = 6 * 3600
STANDARD_OUTPUT = 1
FRAME = struct.Struct(">BxxxI")  # the engine's header on each piece of output: its stream and its length
ENGINE_FAULTS = (DockerException, OSError)  # the SDK lets the errors of `requests`, which are OSErrors, through


class Docker(Sandbox):
    name = "docker"
    mounts_kits = False

    def __init__(self, image: str) -> None:
        self._image = image
        self._swept = float("-inf")
        super().__init__()

    def connect(self, limits: SandboxLimits, memory_bytes: int, precompiled: Kit | None) -> Connection:
        """The image has its own precompiled header. Each container gets a new client, as none survives a fork."""
        try:
            engine = _engine()
            if time.monotonic() - self._swept > SWEEP_SECONDS:
                self._swept = time.monotonic()
                remove_leftovers(engine)
            return _Container(engine, self._image, limits, memory_bytes)
        except ENGINE_FAULTS as problem:
            raise SandboxFault(f"Docker could not start a container: {problem}") from problem

    def install_hint(self, packages: str) -> Message:
        return message("sandbox.install-in-image", packages=packages, image=self._image)

    def memory_guard(self) -> Message:
        with suppress(*ENGINE_FAULTS), _engine() as engine:
            if engine.info().get("MemoryLimit"):
                return message("sandbox.memory-by-cgroup")
        return message("sandbox.memory-by-watching")


def find_docker(image: str) -> Docker:
    """Raises Unusable with the remedy. No image is ever pulled."""
    try:
        with _engine() as engine:
            engine.inspect_image(image)  # type: ignore[no-untyped-call]
        return Docker(image)
    except ImageNotFound as problem:
        recipe = message("sandbox.build-image", image=image)
        raise Unusable(error("no-sandbox", message("sandbox.no-image", image=image), None, recipe)) from problem
    except ENGINE_FAULTS as problem:
        what = message("sandbox.no-engine", reason=str(problem))
        raise Unusable(error("no-sandbox", what, None, message("sandbox.start-docker"))) from problem
    except SandboxFault as problem:
        what = message("sandbox.container-failed", reason=str(problem))
        raise Unusable(error("no-sandbox", what, None, message("sandbox.build-image", image=image))) from problem


def remove_leftovers(engine: docker.APIClient) -> None:
    """A running container ends and removes itself when its worker's socket closes. This is for the others."""
    for container in engine.containers(all=True, filters={"label": OWNER_LABEL}):
        age = time.time() - container["Created"]
        overdue = age > (OLDEST_SECONDS if container["State"] == "running" else UNSTARTED_SECONDS)
        if overdue or _has_died(container["Labels"][OWNER_LABEL]):
            with suppress(*ENGINE_FAULTS):  # another worker was quicker
                engine.remove_container(container["Id"], force=True)


def _engine() -> docker.APIClient:
    return docker.from_env(timeout=int(GRACE_SECONDS)).api


def _place() -> str:
    """Equal for workers that can see each other's processes."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip() + str(Path("/proc/self/ns/pid").readlink())
    except OSError:
        return socket.gethostname()


def _has_died(owner: str) -> bool:
    place, _, pid = owner.rpartition(" ")
    if place != _place() or not pid.isdigit():
        return False
    try:
        os.kill(int(pid), 0)
    except OSError as problem:
        return isinstance(problem, ProcessLookupError)
    return False


def _configuration(engine: docker.APIClient, image: str, limits: SandboxLimits, memory_bytes: int) -> dict[str, Any]:
    scratch = f"rw,exec,nosuid,nodev,size={limits.disk_bytes},uid={NOBODY},gid={NOBODY},mode=700"
    host = engine.create_host_config(
        auto_remove=True,
        network_mode="none",
        ipc_mode="none",
        read_only=True,
        cap_drop=["ALL"],
        security_opt=["no-new-privileges"],
        init=False,
        mem_limit=memory_bytes,
        memswap_limit=memory_bytes,
        pids_limit=limits.processes,
        nano_cpus=10**9,
        cpu_shares=round(USUAL_SHARES / slowdown()),  # a container inherits no niceness
        tmpfs={"/tmp": scratch, "/dev/mqueue": "ro,size=4096"},
        log_config=docker.types.LogConfig(type="none"),  # hidden inputs pass through these streams
    )
    return {
        "Image": image,
        "Entrypoint": ["python3"],
        "Cmd": list(RUNNER_ARGUMENTS),
        "User": f"{NOBODY}:{NOBODY}",
        "Hostname": "sandbox",
        "NetworkDisabled": True,
        "OpenStdin": True,
        "StdinOnce": True,
        "Labels": {OWNER_LABEL: f"{_place()} {os.getpid()}"},
        "HostConfig": host,
    }


class _Container(Connection):
    def __init__(self, engine: docker.APIClient, image: str, limits: SandboxLimits, memory_bytes: int) -> None:
        super().__init__()
        self._engine = engine
        self._errors = bytearray()
        configuration = _configuration(engine, image, limits, memory_bytes)
        self._id = engine.create_container_from_config(configuration)["Id"]  # type: ignore[no-untyped-call]
        try:
            self._attachment = engine.attach_socket(self._id, {"stdin": 1, "stdout": 1, "stderr": 1, "stream": 1})
            engine.start(self._id)
        except BaseException:
            self._remove()
            raise
        # Without TLS the SDK hands out a read-only file, and has no public way to the socket under it.
        self._socket = getattr(self._attachment, "_sock", self._attachment)

    def send(self, data: bytes) -> None:
        self._socket.settimeout(GRACE_SECONDS)
        self._socket.sendall(data)

    def receive(self, seconds: float) -> bytes:
        self._socket.settimeout(seconds)
        while len(header := self._exactly(FRAME.size)) == FRAME.size:
            stream, length = FRAME.unpack(header)
            data = self._exactly(length)
            if stream != STANDARD_OUTPUT:
                self._errors = (self._errors + data)[-8192:]
            elif data:
                return data
        return b""

    def complaint(self) -> str:
        return self._errors.decode(errors="replace")

    def limit_memory(self, memory_bytes: int) -> None:
        with suppress(*ENGINE_FAULTS):  # the build's limit stays, and the runner's watch keeps the lower one
            self._engine.update_container(self._id, mem_limit=memory_bytes, memswap_limit=memory_bytes)

    def close(self) -> None:
        """An idle runner leaves when told to, and the engine then removes its container: no one waits for that."""
        if self.awaits_reply:
            self._remove()
        with suppress(OSError), closing(self._engine), closing(self._attachment), closing(self._socket):
            self.send(FAREWELL)

    def _remove(self) -> None:
        with suppress(*ENGINE_FAULTS):  # it is already removing itself
            self._engine.remove_container(self._id, force=True)

    def _exactly(self, count: int) -> bytes:
        """Fewer only at the end of the stream."""
        data = b""
        while len(data) < count and (more := self._socket.recv(count - len(data))):
            data += more
        return data
