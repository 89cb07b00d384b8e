import os

workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
threads = 8  # the playground may hold two, and the reading of documents four
preload_app = True
timeout = 120
keepalive = 45  # longer than a waiting page's longest pause, or it may ask just as its connection closes
worker_connections = 900  # within the usual 1,024 open files
graceful_timeout = 5
loglevel = "warning"
control_socket_disable = True


def when_ready(server: object) -> None:
    from submissions.serve.preload import preload_the_site  # Django is not set up when this file is read

    preload_the_site()
