"""A local worker process. It reads pickles (the problem, then jobs) and answers each job with one."""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any, BinaryIO

from .job import run_job
from .local import STOP


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 1)  # a library that prints must not spoil the answers
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=_listen, args=(sys.stdin.buffer, messages), daemon=True).start()
        problem = messages.get()
        while True:
            job = messages.get()
            answer: object
            try:
                answer = run_job(problem, job)
            except Exception as error:
                answer = error
            pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
    finally:
        os._exit(1)  # stopped outside a solve, or the parent has gone


def _listen(source: BinaryIO, messages: queue.SimpleQueue[Any]) -> None:
    try:
        while True:
            message = pickle.load(source)
            if message != STOP:
                messages.put(message)
            elif hasattr(signal, "pthread_kill"):
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            else:
                signal.raise_signal(signal.SIGINT)
    finally:
        os._exit(1)  # the pipe closes when the parent ends, even by kill -9
