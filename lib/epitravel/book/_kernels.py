"""Starting kernels as forks of `_kernel_server`, which spares each page its imports."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import Any

import psutil
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

ONE_CORE = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_SERVER: ContextVar[subprocess.Popen[str] | None] = ContextVar("server", default=None)


class _Kernel(psutil.Process):
    """A child of the server, with as much of `Popen` as a provisioner uses."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return None if self.is_running() else 0


@contextmanager
def kernel_server() -> Iterator[subprocess.Popen[str] | None]:
    """Start the server if this system can use one, or share that of an enclosing block."""
    # Windows cannot fork, and macOS's own libraries may crash after one.
    if _SERVER.get() or sys.platform != "linux":
        yield _SERVER.get()
        return
    command = [sys.executable, "-P", "-m", "epitravel.book._kernel_server"]
    pipe, environment = subprocess.PIPE, os.environ | ONE_CORE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, text=True) as server:
        token = _SERVER.set(server)
        try:
            yield server
        finally:
            _SERVER.reset(token)
            # It may be in the middle of imports that no page has needed.
            server.kill()


def kernel_manager(server: subprocess.Popen[str] | None) -> type[AsyncKernelManager]:
    """Return the class that starts kernels soonest."""
    if server is None:
        return AsyncKernelManager
    turn = Lock()

    class Provisioner(LocalProvisioner):
        async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
            assert server and server.stdout and self.parent
            request = json.dumps([self.parent.connection_file, options["cwd"], dict(os.environ)])
            with turn:
                print(request, file=server.stdin, flush=True)
                if not (answer := server.stdout.readline()):
                    raise RuntimeError("the kernel server stopped; its error is above")
            self.process = _Kernel(int(answer))
            return self.connection_info

    class Manager(AsyncKernelManager):
        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.provisioner = Provisioner(kernel_spec=self.kernel_spec, parent=self)
            await super().start_kernel(**options)

    return Manager
