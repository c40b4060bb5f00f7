"""A process that imports the libraries once, and forks a Jupyter kernel for each request.

A request is a line of JSON on standard input, and its answer the kernel's process number.
"""

import gc
import importlib
import json
import os
import signal
import sys

from epitravel._building import skip_slow_address_checker

# Nothing here may start a thread, since a fork keeps none.
_PRELOADED = (
    "epitravel.display",
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "joblib",
    "lmfit",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "statsmodels.genmod.generalized_linear_model",
)


def serve() -> None:
    # A kernel would set this before matplotlib is imported.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    skip_slow_address_checker()
    # ipykernel loads its debugger if it can, which is slow and serves no page.
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    gc.disable()
    for module in _PRELOADED:
        importlib.import_module(module)
    # The collector would otherwise walk, and so copy, every imported object in every kernel.
    gc.freeze()
    # pandas makes many small objects and few cycles, so most collections find nothing.
    gc.set_threshold(100_000)
    gc.enable()
    signal.signal(signal.SIGCHLD, lambda *_: _reap())
    for request in sys.stdin:
        if kernel := os.fork():
            print(kernel, flush=True)
        else:
            _become_kernel(*json.loads(request))


def _reap() -> None:
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        pass


def _become_kernel(connection_file: str, folder: str, environment: dict[str, str]) -> None:
    from ipykernel.kernelapp import IPKernelApp

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    os.chdir(folder)
    os.environ.update(environment)
    options = [f"--IPKernelApp.parent_handle={os.getppid()}", "--HistoryManager.enabled=False"]
    IPKernelApp.launch_instance(["-f", connection_file, *options])
    os._exit(0)


if __name__ == "__main__":
    serve()
