"""Two servers on one bucket, as one resolver."""

from contextlib import ExitStack, contextmanager
from itertools import cycle

from tests.support import front
from tests.support.resolver import Resolver


@contextmanager
def two_servers(bucket, folder):
    """They take turns behind a proxy, which hides its own name from them as nginx does."""
    with ExitStack() as stack:
        proxy = stack.enter_context(front.running())
        env, urls = {"RESOLVER_DOMAIN": proxy.url}, []
        for name in ("a", "b"):
            (folder / name).mkdir()
            urls.append(stack.enter_context(Resolver.served(folder / name, bucket, env=env)).base)
        proxy.upstreams = cycle(urls)
        proxy.alter = lambda target, headers: (target, headers | {"Host": "upstream"})
        yield Resolver(proxy.url, bucket, folder)
