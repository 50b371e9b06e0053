"""Plays a gateway or a failing server, since R cannot listen on loopback alone.

Its argument has the answers to each method in turn, as [status, JSON, seconds of silence]; the last is
repeated. It prints its port, and then each call's method with a POST's id.
"""

import http.server
import json
import sys
import time

answers = json.loads(sys.argv[1])


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        sys.stdout.write(f"POST {json.loads(body)['id']}\n" if body else f"{self.command}\n")
        sys.stdout.flush()
        queue = answers[self.command]
        status, reply, silence = queue.pop(0) if len(queue) > 1 else queue[0]
        time.sleep(silence)
        if status:
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

    do_POST = do_CONNECT = do_GET


server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()
