"""The part of a Celery worker that talks to the broker."""

import logging

from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown
from kombu import Connection

SECONDS_BETWEEN_TRIES = 1

logger = logging.getLogger(__name__)


class PromptConsumer(Consumer):
    """Celery's own waits ever longer for a broker that is down, up to half a minute, and has no setting for it."""

    def ensure_connected(self, conn: Connection) -> Connection:
        told = set()

        def tell(problem: Exception, seconds: float) -> None:
            if str(problem) not in told:
                told.add(str(problem))
                logger.warning("Waiting for the broker: %s", problem)

        conn.ensure_connection(tell, interval_start=SECONDS_BETWEEN_TRIES, interval_step=0, callback=maybe_shutdown)
        if told:
            logger.warning("The broker is back")
        return conn
