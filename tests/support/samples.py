"""Small inputs. GS1 keeps the prefix 952 for examples."""

from urllib.parse import unquote

from idr.gs1.syntax import check_digit

GTIN = "09529876543219"
G = f"/01/{GTIN}"
TAG = "NZ00412233"
T = f"/herd/tag/{TAG}"
BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}
LINKSET = {"Accept": "application/linkset+json"}
VOC = "https://ref.gs1.org/voc/"


def gtin(number, company="9529876"):
    body = f"0{company}{number:0{12 - len(company)}}"
    return body + check_digit(body)


def part(shortcode, kind="I", regex=".+", **more):
    names = {"title": shortcode.title(), "label": shortcode.upper(), "shortcode": shortcode}
    return {**names, "type": kind, "regex": regex, **more}


def scheme(namespace="herd", **more):
    parts = [
        part("tag", regex=r"[A-Z]{2}\d{8}", ai="03", qualifiers=["11", "pen"]),
        part("season", "Q", r"\d{4}", ai="11"),
        part("pen", "Q"),
        part("name", qualifiers=["pen"]),
        part("weight", "D", r"\d+"),
    ]
    return {"namespace": namespace, "applicationIdentifiers": parts, **more}


def link(name="page", link_type="gs1:pip", **more):
    return {"linkType": link_type, "targetUrl": url(name), "title": name, **more}


def url(name):
    return f"https://example.org/{name}"


def registration(path, *links, **more):
    """From `/01/KEY/...` or `/namespace/type/KEY/...`, with the key as plain text."""
    segments = path.split("/")[1:]
    namespace, key_type, key, *rest = segments if len(segments) % 2 else ["gs1", *segments]
    return {
        **address(namespace, key_type, unquote(key), "/" + "/".join(rest)),
        "responses": list(links) or [link()],
        **more,
    }


def address(namespace="gs1", key_type="01", key=GTIN, qualifier_path="/"):
    return {
        "namespace": namespace,
        "identificationKeyType": key_type,
        "identificationKey": key,
        "qualifierPath": qualifier_path,
    }
