"""What kind of thing sent a request: a `browser`, an `app` or a `bot`.

A list of known crawlers would cost the resolve function its cold start, and would call scanner apps
bots. So the test runs the other way: an agent is a bot unless it looks like a browser or like an
app on a phone, and says nothing that only programs say.
"""

from functools import lru_cache

_LONGEST = 400
# A crawler that passes for a browser still names its purpose, its owner or its engine.
_CRAWLERS = ("bot/", "crawl", "spider", "http:", "https:", "preview", "externalhit")
_PROGRAMS = (
    *("bot", "slurp", "scrap", "fetch", "archiv", "index", "feed", "agent", "-user", "google"),
    *("monitor", "check", "uptime", "pingdom", "synthetic", "validator", "audit", "probe"),
    *("www.", ".com", ".org", ".net/", "@", "compatible", "inspect", "powershell"),
    *("headless", "phantomjs", "lighthouse", "puppeteer", "playwright", "selenium", "ptst/"),
)
# Phones, and the browsers within apps, whose names hold one of those words.
_FALSE_MATCHES = ("cubot", "google/", "google pixel", "; google;", "(google;", "fbmf/google")
_ENGINES = ("applewebkit/", "gecko/", "trident/", "presto/")
# An app that uses one of these may call itself anything, such as PriceChecker.
_APP_LIBRARIES = ("okhttp/", "dalvik/", "cfnetwork/", "alamofire/", "dart/")
_PHONES = ("android", "iphone", "ipad", " ios", "(ios")


def classify(agent: str) -> str:
    """Return `browser`, `app` or `bot` for a `User-Agent` header."""
    return _class_of(agent[:_LONGEST])


@lru_cache(maxsize=512)
def _class_of(agent: str) -> str:
    text = agent.lower()
    for words in _FALSE_MATCHES:
        text = text.replace(words, "")
    if _has(text, _CRAWLERS):
        return "bot"
    if _has(text, _APP_LIBRARIES):
        return "app"
    if _has(text, _PROGRAMS):
        return "bot"
    if text.startswith(("mozilla/", "opera/")) and _has(text, _ENGINES):
        return "browser"
    return "app" if _has(text, _PHONES) else "bot"


def _has(text: str, words: tuple[str, ...]) -> bool:
    return any(map(text.__contains__, words))
