"""The worker's main process, which listens to the broker and keeps the pool."""

import logging
import os
import secrets
import signal
import socket
import time
from contextlib import suppress
from typing import Any

import psutil
from celery import bootsteps, signals
from kombu import Queue
from sqlalchemy.exc import SQLAlchemyError

from cavity_backend.store import broker, queue
from cavity_backend.store.database import engine, transaction
from cavity_backend.store.errors import cause
from cavity_worker import task
from cavity_worker.attempt import log

_ROUND_SECONDS = 2.0
_START_SECONDS = 120  # for a pool process, which when spawned has everything to import


def _housekeeping(name: str, slots: int) -> None:
    """A worker counts as alive while it holds a lease, or else by answering its own ring.

    That ring takes the way of a job: through the broker, to a pool process, to the queue.
    """
    try:
        with transaction() as db:
            queue.recover_lost(db)
            db.flush()
            queue.forget_silent(db)
            waiting, running = queue.workload(db, name)
            if running:
                queue.announce(db, name, slots)
        if (rings := min(waiting, slots - running)) > 0 or not running:
            broker.ring(max(rings, 1), name)
    except SQLAlchemyError as error:  # also before the first migration
        log.warning("The database is not ready: %s", cause(error))
    finally:
        engine().dispose()  # pool processes may be forked from here, and must inherit no connection


def alive_here() -> bool:
    """Whether a worker on this machine has been heard from lately."""
    with transaction() as db:
        hosts = {worker.name.rpartition("-")[0] for worker in queue.live_workers(db)}
    return socket.gethostname() in hosts


def run_worker(slots: int) -> None:
    """Returns after SIGINT or SIGTERM, having handed running jobs back to the queue."""
    name = f"{socket.gethostname()}-{secrets.token_hex(3)}"
    app = broker.celery_app()
    app.conf.update(
        include=[task.__name__],
        task_queues=[Queue(broker.SHARED), broker.own_queue(name)],
        cavity_worker=name,
        worker_concurrency=slots,
        worker_proc_alive_timeout=_START_SECONDS,
    )

    class Housekeeping(bootsteps.StartStopStep):
        """Runs on the consumer's loop, so only a worker that hears the broker counts as alive."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        entry: Any = None

        def start(self, consumer: Any) -> None:
            _housekeeping(name, slots)
            self.entry = consumer.timer.call_repeatedly(
                _ROUND_SECONDS, _housekeeping, (name, slots)
            )

        def stop(self, consumer: Any) -> None:
            if self.entry:
                self.entry.cancel()

    def shut_down(*_: Any) -> None:
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        time.sleep(0.1)  # lets a claim that was under way settle
        try:
            with transaction() as db:
                queue.hand_back(db, name)
        except SQLAlchemyError:
            log.warning("The database does not answer; leases will free this worker's jobs.")
        logging.shutdown()
        os._exit(0)

    def take_signals(**_: Any) -> None:
        # Celery's own warm shutdown would wait hours for a job, and its cold one loses track of it.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, shut_down)

    app.steps["consumer"].add(Housekeeping)
    signals.worker_ready.connect(take_signals)
    engine().dispose()
    worker = app.Worker(
        hostname=name,
        pool="prefork",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
