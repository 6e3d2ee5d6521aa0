"""Runs of checks on a test's resolver, through the stub network."""

from idr.link_checks import notification, runner
from tests.support.resolver import KEY, bearer, checked
from tests.support.samples import gtin, link


class Checker:
    def __init__(self, resolver, network, time):
        self.resolver, self.time = resolver, time
        self.means = runner.Dependencies(network.fetcher(), time.clock)
        self.scans, self.notifications = {}, []

    def add(self, number, *urls, scans=0, company="9529876", **more):
        """Register a product with a link to each URL, and return its path."""
        path = f"/01/{gtin(number, company)}"
        links = [to(url, f"gs1:{t}", **more) for url, t in zip(urls, _TYPES, strict=False)]
        self.resolver.register(path, *links)
        self.scans[f"/gs1{path}"] = scans
        return path

    def run(self, *seconds, after=0, is_thorough=True, **more):
        self.time.sleep(after)
        registry = self.resolver.registry
        schemes = registry.schemes.all()
        outcome = runner.run(
            registry, schemes, self.means, *seconds, is_thorough=is_thorough, **more
        )
        notification.notify(registry, [scheme.namespace for scheme in schemes], outcome, self.send)
        return outcome

    def send(self, subject, text):
        self.notifications.append((subject, text))

    def get(self, key=KEY, route="/admin/checks", **query):
        params = {"namespace": "gs1", **query}
        return self.resolver.public.get(route, params=params, headers=bearer(key))

    def found(self, key=KEY, **query):
        return checked(self.get(key, **query)).json()

    def states(self, key=KEY, **query):
        links = self.found(key, **query)["links"]
        return {link["url"].removeprefix("http://"): link["state"] for link in links}


_TYPES = ("pip", "instructions", "faqs", "recipeInfo")


def to(url, link_type="gs1:pip", **more):
    return link("Page", link_type, targetUrl=url if ":" in url[:7] else f"http://{url}", **more)
