"""The installed app must serve its page and solve an example, with nothing from the checkout."""

import http.client
import json
import subprocess
import sys
import time
from urllib.parse import urlsplit

command = [sys.executable, "-m", "freightfront", "app", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as app:
    address = urlsplit(app.stdout.readline().strip())

    def ask(path, body=None):
        line = http.client.HTTPConnection(address.netloc)
        line.request("POST" if body else "GET", f"{path}?{address.query}", body)
        return line.getresponse().read().decode()

    try:
        assert "Drop a workbook" in ask("/")
        work = "/work/" + json.loads(ask("/work", '{"example": "network.xlsx"}'))["key"]
        for _ in range(600):
            parts = json.loads(ask(work))["parts"]
            if parts["reading"] and parts["front-status"]["state"] != "running":
                break
            time.sleep(0.5)
        assert parts["front-status"]["state"] == "complete", parts
    finally:
        app.terminate()
