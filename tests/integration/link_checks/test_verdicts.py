"""What one answer, or one chain of redirects, is taken to mean."""

import errno

import pytest

from tests.integration.link_checks.sites import page, redirect


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        *[(page(status), "ok") for status in (200, 204, 206)],
        *[(page(status), "failing") for status in (404, 408, 410, 500, 502, 503)],
        *[(page(status), "unknown") for status in (400, 401, 403, 405, 429, 451, 999)],
        (page(503, Retry_After="60"), "unknown"),
        (page(503, "Just a moment..."), "unknown"),
        (page(202, x_amzn_waf_action="challenge"), "unknown"),
        (page(title="Page not found | Shop"), "suspect"),
        (page(title="404 - Shop"), "suspect"),
        (page(title="shop.example is for sale"), "suspect"),
        (page(title="Peugeot 404 saloon for sale"), "ok"),
        ((200, {"Content-Encoding": "gzip"}, b"not packed"), "ok"),
        ((200, {"Content-Type": "text/html; charset=hex"}, b"<title>A</title>"), "ok"),
        (page(301), "failing"),
        (redirect(301, "/" + "a/../" * 1000), "failing"),
        (redirect(301, "http://[bad"), "failing"),
        (redirect(301, "/new"), "moved"),
        (redirect(308, "http://www.shop.example/new"), "moved"),
        *[(redirect(status, "/new"), "ok") for status in (302, 303, 307)],
        (redirect(301, "/then-302"), "ok"),
        (redirect(301, "/then-404"), "failing"),
        (redirect(301, "/"), "suspect"),
        (redirect(302, "/en-gb/"), "suspect"),
        (redirect(301, "/?product=7"), "moved"),
        (redirect(302, "http://other.example/kettle"), "suspect"),
        (redirect(302, "/kettle"), "failing"),
        (redirect(302, "/kettle", Set_Cookie="seen=1"), "unknown"),
    ],
)
def test_the_state_of_each_answer(site, judge, answer, state):
    site.pages["shop.example/kettle"] = answer
    site.pages["shop.example/then-302"] = redirect(302, "/new")
    site.pages["shop.example/then-404"] = page(404)
    assert judge("http://shop.example/kettle").state == state


@pytest.mark.parametrize(
    ("start", "status", "end", "state", "has_moved"),
    [
        ("shop.example/", 301, "shop.example/en/", "moved", True),
        ("shop.example/a", 301, "shop.example/", "suspect", False),
        ("shop.example/a", 301, "new.example/a", "suspect", True),
        ("a.co.zz/a", 302, "b.co.zz/a", "suspect", False),
        ("doi.org/10.5555/1", 302, "journal.example/1", "ok", False),
    ],
)
def test_where_a_redirect_lands(site, judge, start, status, end, state, has_moved):
    site.pages[start] = redirect(status, f"http://{end}")
    verdict = judge(f"http://{start}")
    assert (verdict.state, verdict.has_moved) == (state, has_moved)
    assert verdict.final_url == f"http://{end}"


DEAD_ENDS = [
    *("/login?next=/kettle", "/users/sign_in", "/wp-login.php", "/de/Anmelden", "/password"),
    *("/cas/login;jsessionid=1", "http://sso.shop.example/x", "http://idp.example/x"),
    *("/404.html", "/errors/404", "/page-not-found/", "/Error.aspx", "/en/404-not-found"),
    *("/gate?to=http%3A%2F%2Fshop.example%2Fkettle", "/titled"),
    *("/index.php?route=account/login", "/w?title=Special:UserLogin", "/index.php?page=404"),
    *("/login.en.html", "/custom404.html", "/404-2/", "/error-page-404", "/member-login"),
    *("/login-required", "/session/new", "/my-account/", "http://acme.okta.com/app"),
]


@pytest.mark.parametrize("status", [301, 302])
@pytest.mark.parametrize("end", DEAD_ENDS)
def test_a_sign_in_or_error_page_is_suspect_and_no_new_address(site, judge, status, end):
    site.pages["shop.example/titled"] = page(title="Log in | Shop")
    site.pages["doi.org/10.5555/1"] = redirect(302, "http://shop.example/kettle")
    site.pages["shop.example/kettle"] = redirect(status, end)
    verdict = judge("http://shop.example/kettle")
    assert (verdict.state, verdict.has_moved) == ("suspect", False)
    assert judge("http://doi.org/10.5555/1").state == ("ok" if "gate" in end else "suspect")


@pytest.mark.parametrize(
    ("start", "end", "title"),
    [
        ("/object/404", "/objects/404", "A page"),
        ("/object.php?id=500", "/objects/500", "A page"),
        ("/p/12", "/books/forbidden", "A page"),
        ("/kettle", "/p/77?redirected_from=/kettle", "A page"),
        ("/signin", "/account/login", "Sign in"),
        ("/p/7", "/products/password-safe", "Password safe"),
        ("/p/7", "/author/error-of-the-moon", "A sign in the sky"),
        ("/kettle", "/products/kettle?from=/kettle", "A page"),
    ],
)
def test_a_page_that_only_sounds_like_one_has_moved(site, judge, start, end, title):
    site.pages = {f"a.example{start}": redirect(301, end), f"a.example{end}": page(title=title)}
    assert judge(f"http://a.example{start}").state == "moved"


@pytest.mark.parametrize(
    ("start", "end", "title"),
    [
        *(("/accessories/1", "/members", title) for title in ("Sign in", "Login Page", "Error")),
        *(("/a", "/b", t) for t in ("Sign In/Register", "Log in ‹ Shop", "Sign in with your ID")),
        ("/objects/500", "/404.html", "A page"),
        ("/objects/404", "/error", "A page"),
    ],
)
def test_words_in_the_link_itself_hide_no_dead_end(site, judge, start, end, title):
    site.pages = {f"a.example{start}": redirect(301, end), f"a.example{end}": page(title=title)}
    verdict = judge(f"http://a.example{start}")
    assert (verdict.state, verdict.has_moved) == ("suspect", False)


@pytest.mark.parametrize("title", ["Password | Games", "Connexion - Bracelet", "Anmeldung | Kurs"])
def test_a_product_may_be_named_like_a_sign_in_page(site, judge, title):
    site.pages["a.example/p/1"] = page(title=title)
    assert judge("http://a.example/p/1").state == "ok"


def raw(text):
    return lambda out: out.write(text.replace("\n", "\r\n").encode()) and None


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        ("HTTP/1.1 103 Early Hints\nLink: </a>\n\nHTTP/1.1 404 Not Found\n\n", "failing"),
        ("HTTP/1.1 102 Wait\n\nHTTP/1.1 103 Hints\n\nHTTP/1.1 200 OK\n\n<title>A</title>", "ok"),
        ("HTTP/1.1 103 Hints\n\nHTTP/1.1 200 OK\n\n<title>Not found</title>", "suspect"),
        ("HTTP/1.1 103 Early Hints\n\n", "failing"),
        ("HTTP/1.1 200 OK\n" + "Set-Cookie: a=b\n" * 101 + "\n", "unknown"),
        ("HTTP/1.1 200 OK\nPolicy: " + "a" * 70_000 + "\n\n", "unknown"),
    ],
    ids=range(6),
)
def test_answers_that_a_browser_takes_in_its_stride(site, judge, answer, state):
    site.pages["shop.example/a"] = raw(answer)
    assert judge("http://shop.example/a").state == state


def test_a_lookup_that_fails_as_it_does_on_lambda_is_a_missing_host(network, judge):
    network.names["gone.example"] = OSError(errno.EBUSY, "Device or resource busy")
    assert judge("http://gone.example/").reason == "its host was not found"


def test_ten_redirects_are_followed_and_no_more(site, judge):
    site.pages = {f"shop.example/{n}": redirect(302, f"/{n + 1}") for n in range(11)}
    assert [judge(f"http://shop.example/{n}").state for n in (1, 0)] == ["ok", "failing"]


def test_a_new_address_is_ascii_with_no_placeholder_and_keeps_the_fragment(site, judge):
    site.pages["shop.example/a"] = redirect(301, "/thé {01}\x1b".encode().decode("latin-1"))
    moved = "http://shop.example/th%C3%A9%20%7B01%7D%1B#care"
    assert judge("http://shop.example/a#care").final_url == moved
