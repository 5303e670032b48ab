"""A local worker process. It reads pickles, and answers each job with one.

A message is a problem, which holds until the next; a job; or STOP.
"""

import os
import queue
import threading

from ..kernels.loading import ensure_compiled
from ..model.problem import Problem
from .child import STOP, Parent
from .job import Job, run_job


def serve() -> None:
    parent = Parent()
    messages: queue.SimpleQueue[Problem | Job] = queue.SimpleQueue()
    stop = threading.Event()
    try:
        ensure_compiled()
        parent.listen(lambda message: stop.set() if message == STOP else messages.put(message))
        while True:
            if isinstance(message := messages.get(), Problem):
                problem = message
                continue
            answer: object
            try:
                answer = run_job(problem, message, stop.is_set)
            except Exception as error:
                answer = error
            parent.send(answer)
    finally:
        os._exit(1)  # the parent has gone
