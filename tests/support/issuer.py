"""An OpenID Connect issuer on loopback, which signs whatever a test asks it to."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from idr.settings import OidcSettings

CLIENT, AUDIENCE = "console", "https://id.example.org/api"


def new_key():
    return rsa.generate_private_key(65537, 2048)


class Issuer:
    def __init__(self, url):
        self.url, self.key = url, new_key()
        self.settings = OidcSettings(url, CLIENT, AUDIENCE)
        public = jwt.algorithms.RSAAlgorithm.to_jwk(self.key.public_key(), as_dict=True)
        discovery = {"issuer": url, "jwks_uri": f"{url}/keys", "userinfo_endpoint": f"{url}/me"}
        self.documents = {
            "/.well-known/openid-configuration": discovery,
            "/keys": {"keys": [public | {"kid": "one", "use": "sig", "alg": "RS256"}]},
            "/me": {},
        }

    def token(self, subject, key=None, algorithm="RS256", **more):
        """An access token. A claim that is given as None is left out."""
        claims = {"iss": self.url, "sub": subject, "aud": AUDIENCE, "exp": time.time() + 600} | more
        claims = {name: value for name, value in claims.items() if value is not None}
        return jwt.encode(claims, self.key if key is None else key, algorithm, {"kid": "one"})


@contextmanager
def running():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(issuer.documents[self.path]).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        issuer = Issuer(f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield issuer
        server.shutdown()
