"""The Celery broker, which only rings a bell: which job runs next is settled in Postgres.

A lost or repeated message is therefore harmless. Workers ring again while jobs are waiting.
"""

import logging
import os
from functools import cache
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from kombu import Exchange, Queue
from kombu.exceptions import KombuError
from redis import RedisError

from cavity.core.errors import InputError
from cavity_backend.config import config

log = logging.getLogger("cavity.broker")

TASK = "cavity.work"
SHARED = "cavity"
_DEMANDS = {
    spelling: demand != "none"
    for demand in ("required", "optional", "none")
    for spelling in (demand, f"CERT_{demand.upper()}")
}
_FAULTS = (KombuError, RedisError, OSError)


def _verified(url: str) -> str:
    """Kombu trusts any certificate unless told otherwise. The URL's own options still hold."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    if options["ssl_cert_reqs"] not in _DEMANDS:
        raise InputError("CAVITY_BROKER_URL: ssl_cert_reqs must be 'required' or 'none'.")
    options.setdefault("ssl_check_hostname", str(_DEMANDS[options["ssl_cert_reqs"]]))
    return parts._replace(query=urlencode(options)).geturl()


@cache
def celery_app() -> Celery:
    # Celery lets these outrank its configuration, and they would be meant for another program.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    app = Celery("cavity", broker=_verified(config().broker_url))
    app.conf.update(
        task_default_queue=SHARED,
        task_ignore_result=True,
        # Acknowledged on starting, so a job that outlasts the visibility timeout is not sent again.
        task_acks_late=False,
        # A busy worker reserves as few rings as it can; an idle one rings for itself.
        worker_prefetch_multiplier=1,
        # None retries for ever, whereas 0 gives up at once.
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        # Publishing must fail quickly: these bound the connection that the retry policy does not.
        task_publish_retry=False,
        broker_transport_options={
            "max_retries": 0,
            "socket_timeout": 3,
            "socket_connect_timeout": 3,
        },
        broker_connection_timeout=3,
    )
    return app


def own_queue(worker: str) -> Queue:
    """Never declared, so that it leaves nothing in the broker once it is empty."""
    name = f"{SHARED}.{worker}"
    return Queue(name, Exchange(""), name, no_declare=True)


def ring(times: int = 1, worker: str | None = None) -> None:
    """Call after the commit. Rings for one worker replace those that it has not yet taken."""
    own = own_queue(worker) if worker else None
    try:
        with celery_app().connection_for_write() as connection:
            if own:
                own.bind(connection.default_channel).purge()
            for _ in range(times):
                # Celery takes a Queue too, which its stubs leave out.
                celery_app().send_task(TASK, connection=connection, queue=own)  # type: ignore[arg-type]
    except _FAULTS as error:
        log.warning("The broker does not answer: %s", error)


def answers() -> bool:
    try:
        with celery_app().connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except _FAULTS as error:
        log.warning("The broker does not answer: %s", error)
        return False
    return True
