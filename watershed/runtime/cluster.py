"""Making calls on a Dask cluster. The one place that imports Dask."""

import logging
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from importlib import metadata, util
from typing import Any

from watershed._version import __version__
from watershed.errors import InputError, WatershedError
from watershed.runtime.workspace import Call

LOCAL = "local"
_LOOPBACK = "127.0.0.1"
_CONNECT_S, _PATIENCE_S = 15, 60
# Dask's own launcher would run the user's script again in each worker, unless it guards its main code.
_WORKER = [sys.executable, "-m", "distributed.cli.dask_worker", "--no-nanny", "--no-dashboard", "--nthreads=1"]


def has_dask() -> bool:
    return util.find_spec("distributed") is not None


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._wait_for_a_worker()
        try:
            versions = set(client.run(metadata.version, "watershed-planner").values())
        except metadata.PackageNotFoundError:
            versions = set()
        if versions != {__version__}:
            raise InputError("Not every worker of the cluster has watershed {version}. Install it on each.").format(
                version=__version__
            )

    def results(self, calls: Iterable[Call]) -> Iterator[Any]:
        """Yield each call's result in order. Few are out at a time, and one whose worker is lost is made again."""
        most, waiting = 2 * sum(self._client.nthreads().values()) + 1, deque[Any]()
        for call in calls:
            waiting.append(self._client.submit(_called, pickle.dumps(call, protocol=5), pure=False))
            if len(waiting) >= most:
                yield self._result(waiting.popleft())
        while waiting:
            yield self._result(waiting.popleft())

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        while True:
            try:
                return future.result(timeout=_CONNECT_S)
            except TimeoutError:
                self._wait_for_a_worker()
            except KilledWorker:
                raise WatershedError("Workers of the cluster keep dying. Give each of them more memory.") from None
            except (CancelledError, CommClosedError):
                raise WatershedError("The scheduler was lost. Check that it is running, and run again.") from None

    def _wait_for_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE_S)
        except TimeoutError:
            raise WatershedError("The cluster has had no worker for {patience_s} s. Start one.").format(
                patience_s=_PATIENCE_S
            ) from None


def _called(packed: bytes) -> Any:
    work, *arguments = pickle.loads(packed)
    return work(*arguments)


@contextmanager
def connected(scheduler: str, local_workers: int) -> Iterator[Cluster]:
    """Connect to the scheduler at an address, or to a `LOCAL` one that lasts as long as the connection."""
    if not has_dask():
        raise InputError('A scheduler needs Dask. In the folder of watershed, run: pip install ".[dask]"')
    import dask
    from distributed import Client

    with ExitStack() as stack:
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1GB"}))
        address = stack.enter_context(_local_scheduler(local_workers)) if scheduler == LOCAL else scheduler
        try:
            client = stack.enter_context(Client(address, timeout=_CONNECT_S, set_as_default=False))
        except (OSError, ValueError):
            raise InputError(
                'No Dask scheduler answers at "{scheduler}". Give its address, as tcp://HOST:8786, or "local".'
            ).format(scheduler=scheduler) from None
        yield Cluster(client)


@contextmanager
def _local_scheduler(worker_count: int) -> Iterator[str]:
    from distributed import LocalCluster

    options = {"host": _LOOPBACK, "dashboard_address": f"{_LOOPBACK}:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=0, silence_logs=logging.CRITICAL, **options) as local:
        settings = [f"--host={_LOOPBACK}", f"--dashboard-address={_LOOPBACK}:0", "--memory-limit=0"]
        command = [*_WORKER, *settings, f"--death-timeout={_PATIENCE_S}", local.scheduler_address]
        quiet = subprocess.DEVNULL
        workers = [subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) for _ in range(worker_count)]
        try:
            yield local.scheduler_address
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
