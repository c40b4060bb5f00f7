"""Starting kernels as forks of `_kernel_server`, which spares each page its imports."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

import psutil
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner


class _Kernel(psutil.Process):
    """A child of the server, with as much of `Popen` as a provisioner uses."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return None if self.is_running() else 0


@contextmanager
def kernel_managers() -> Iterator[type[AsyncKernelManager]]:
    """Yield the class that starts kernels soonest."""
    # Windows cannot fork, and macOS's own libraries may crash after one.
    if sys.platform != "linux":
        yield AsyncKernelManager
        return
    command = [sys.executable, "-P", "-m", "epitravel.book._kernel_server"]
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    turn = Lock()

    class Provisioner(LocalProvisioner):
        async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
            assert server.stdout and self.parent
            request = json.dumps([self.parent.connection_file, options["cwd"]])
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

    # Leaving this closes the server's input, which ends it.
    with server:
        yield Manager
