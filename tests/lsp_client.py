"""An editor's side of the Language Server Protocol, for the tests and the benchmark."""

import json
import subprocess
import sys
from itertools import count
from queue import Queue
from threading import Thread

PATIENCE = 120  # in seconds; it only keeps a broken server from hanging the tests
EVERY_KIND = {"valueSet": list(range(1, 26))}
MODERN_EDITOR = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "completion": {"completionItemKind": EVERY_KIND},
        "documentSymbol": {"symbolKind": EVERY_KIND, "hierarchicalDocumentSymbolSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "publishDiagnostics": {"relatedInformation": True, "versionSupport": True},
        "rename": {"prepareSupport": True},
        "semanticTokens": {
            "requests": {"full": True},
            "tokenTypes": ["macro", "parameter", "function", "variable"],
            "tokenModifiers": [],
            "formats": ["relative"],
        },
    }
}


class Client:
    def __init__(self, folder, capabilities=MODERN_EDITOR):
        """With `None` for the capabilities, it does not send `initialize`."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.folder = folder
        self.process = subprocess.Popen([sys.executable, "-m", "moe", "lsp"], **pipes)
        self.inbox, self.unclaimed = Queue(), []
        self.numbers, self.versions = count(1), {}
        Thread(target=self._listen, daemon=True).start()
        if capabilities is not None:
            self.initialize(capabilities)

    def initialize(self, capabilities):
        start = {"processId": None, "rootUri": self.folder.as_uri(), "capabilities": capabilities}
        self.capabilities = self.request("initialize", start)["result"]["capabilities"]
        self.send("initialized", {})

    def _listen(self):
        output = self.process.stdout
        while header := output.readline():
            while output.readline().strip():
                pass
            self.inbox.put(json.loads(output.read(int(header.split(b":")[1]))))

    def send(self, method, params, **fields):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields})
        self.send_bytes(body.encode())

    def send_bytes(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, is_wanted):
        while not (wanted := next(filter(is_wanted, self.unclaimed), None)):
            self.unclaimed.append(self.inbox.get(timeout=PATIENCE))
        self.unclaimed.remove(wanted)
        return wanted

    def request(self, method, params):
        number = next(self.numbers)
        self.send(method, params, id=number)
        return self.receive(lambda message: message.get("id") == number)

    def uri(self, name):
        return (self.folder / name).as_uri()

    def type(self, name, text):
        """Open the buffer, or replace its text."""
        self.versions[name] = version = self.versions.get(name, 0) + 1
        document = {"uri": self.uri(name), "version": version}
        if version == 1:
            document |= {"languageId": "moe", "text": text}
            self.send("textDocument/didOpen", {"textDocument": document})
        else:
            change = {"textDocument": document, "contentChanges": [{"text": text}]}
            self.send("textDocument/didChange", change)

    def close(self, name):
        self.send("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})

    def diagnostics(self, name):
        """The next for the buffer's latest text."""

        def is_wanted(message):
            params = message.get("params", {})
            is_current = params.get("version") in (self.versions[name], None)
            return params.get("uri") == self.uri(name) and is_current

        return self.receive(is_wanted)["params"]["diagnostics"]

    def ask(self, method, name, line=0, character=0, **params):
        """Gives the result, or else the error."""
        params["textDocument"] = {"uri": self.uri(name)}
        params["position"] = {"line": line, "character": character}
        response = self.request(f"textDocument/{method}", params)
        return response.get("error") or response["result"]

    def leave(self):
        """Gives the exit code, and what the server wrote to standard error."""
        self.request("shutdown", None)
        return self.exit()

    def exit(self):
        self.send("exit", None)
        with self.process:
            return self.process.wait(PATIENCE), self.process.stderr.read()
