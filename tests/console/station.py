"""A broker as a real process, which can be killed and come back at the same address with the same log."""

import contextlib
import http.client
import json
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote, urlencode, urlsplit

from tests.broker.newsroom import ONTOLOGY
from tests.broker.processes import started, url_when_ready
from tests.broker.running import PATIENCE

ADMIN, PUBLISHER = "admin+secret&=", "desk-secret"
TOKENS = f"""[
    {{name = "admin", secret = "{ADMIN}", roles = ["admin"]}},
    {{name = "desk", secret = "{PUBLISHER}", roles = ["publish"]}},
]"""


class Station:
    def __init__(self, folder: Path, *ontologies: Path, **variables: str) -> None:
        self.url = "http://127.0.0.1:0"
        self._arguments = ["serve", "--data-dir", folder, *(f"--ontology={file}" for file in (ONTOLOGY, *ontologies))]
        self._variables = variables
        self._process = contextlib.ExitStack()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        self.kill()
        process = started(*self._arguments, "--port", urlsplit(self.url).port, **self._variables)
        self.url = url_when_ready(self._process.enter_context(process))

    def kill(self) -> None:
        self._process.close()

    def call(self, method: str, path: str, body: str = "") -> Any:
        with contextlib.closing(http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE)) as connection:
            connection.request(method, path, body.encode(), {"Authorization": f"Bearer {ADMIN}"})
            response = connection.getresponse()
            answer = json.load(response)
        assert response.status < 300, answer
        return answer

    def publish(self, id: str, turtle: str, **parameters: object) -> int:
        return self.call("PUT", f"/v1/publications/{quote(id, safe='')}?{urlencode(parameters)}", turtle)["seq"]

    def retract(self, id: str) -> int:
        return self.call("DELETE", f"/v1/publications/{quote(id, safe='')}")["seq"]

    def live(self) -> list[str]:
        return [each["id"] for each in self.call("GET", "/v1/publications?limit=10000")["publications"]]

    def rule(self, id: str, kind: str, query: str, **fields: object) -> Any:
        body = json.dumps({"kind": kind, "query": query, **fields})
        return self.call("PUT", f"/v1/rules/{quote(id, safe='')}", body)

    def clear(self) -> None:
        for rule in self.call("GET", "/v1/rules?limit=10000")["rules"]:
            self.call("DELETE", f"/v1/rules/{quote(rule['id'], safe='')}")
        for id in self.live():
            self.retract(id)
