"""A local worker process. It reads pickles, and answers each job with one.

A message is a problem, which holds until the next; a job; or STOP.
"""

import os
import pickle
import queue
import threading
from typing import BinaryIO

from ..kernels.loading import ensure_compiled
from ..model.problem import Problem
from .job import Job, run_job

STOP = "stop"


def serve() -> None:
    # The pipes leave the standard handles. A library that prints must not spoil the answers; and on Windows,
    # one that looks at standard input as it loads, as SciPy's do, hangs while a thread is reading from it.
    source, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)
    messages: queue.SimpleQueue[Problem | Job] = queue.SimpleQueue()
    stop = threading.Event()
    try:
        ensure_compiled()
        threading.Thread(target=_listen, args=(source, messages, stop), daemon=True).start()
        while True:
            if isinstance(message := messages.get(), Problem):
                problem = message
                continue
            answer: object
            try:
                answer = run_job(problem, message, stop.is_set)
            except Exception as error:
                answer = error
            pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
    finally:
        os._exit(1)  # the parent has gone


def _listen(source: BinaryIO, messages: queue.SimpleQueue[Problem | Job], stop: threading.Event) -> None:
    try:
        while True:
            if (message := pickle.load(source)) == STOP:
                stop.set()
            else:
                messages.put(message)
    finally:
        os._exit(1)  # the pipe closes when the parent ends, even by kill -9
