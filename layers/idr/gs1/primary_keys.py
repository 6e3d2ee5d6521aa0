"""The GS1 Digital Link primary keys and their qualifiers."""

from typing import NamedTuple

Pair = tuple[str, str]  # an AI and its value

# Character sets, as pattern classes: digits, set 82 and set 39.
N = "0-9"
X = '!"%-?A-Z_a-z'
Y = "#/0-9A-Z-"

SET_NAMES = {
    N: "digits",
    X: "letters, digits and !\"%&'()*+,-./:;<=>?_",
    Y: "capitals, digits and #-/",
}


class Element(NamedTuple):
    """A key or a qualifier, and the form of its value.

    A value is `digits` digits, then from `least` to `most` characters of `charset`.
    """

    shortcode: str
    title: str
    digits: int = 0
    charset: str = N
    least: int = 0
    most: int = 0
    check_digit_at: int = 0
    # Each sequence is one order in which qualifiers may follow. Sequences do not mix.
    sequences: tuple[tuple[str, ...], ...] = ()
    company_prefix_start: int = 0

    @property
    def pattern(self) -> str:
        """The value's form, as a scheme's `regex`."""
        head = rf"\d{{{self.digits}}}" if self.digits else ""
        return head + (f"[{self.charset}]{{{self.least},{self.most}}}" if self.most else "")


def _checked(shortcode: str, title: str, digits: int, *sequences: tuple[str, ...]) -> Element:
    """Return a key of digits that ends in a check digit."""
    return Element(shortcode, title, digits, check_digit_at=digits, sequences=sequences)


def _indicated(element: Element) -> Element:
    """Return the key with an indicator, extension or filler digit before its company prefix."""
    return element._replace(company_prefix_start=1)


_TRADE_ITEM = ("22", "10", "21")

KEYS = {
    "00": _indicated(_checked("sscc", "Serial Shipping Container Code", 18)),
    "01": _indicated(_checked("gtin", "Global Trade Item Number", 14, _TRADE_ITEM, ("235",))),
    "253": _checked("gdti", "Global Document Type Identifier", 13)._replace(charset=X, most=17),
    "255": _checked("gcn", "Global Coupon Number", 13)._replace(most=12),
    "401": Element("ginc", "Global Identification Number for Consignment", 4, X, 0, 26),
    "402": _checked("gsin", "Global Shipment Identification Number", 17),
    "414": _checked("gln", "Global Location Number of a place", 13, ("254",), ("7040",)),
    "415": _checked("payto", "Global Location Number to pay", 13, ("8020",)),
    "417": _checked("party", "Global Location Number of a party", 13, ("7040",)),
    "8003": _indicated(Element("grai", "Global Returnable Asset Identifier", 14, X, 0, 16, 14)),
    "8004": Element("giai", "Global Individual Asset Identifier", 4, X, 0, 26, 0, (("7040",),)),
    "8006": Element("itip", "Individual Trade Item Piece", 18, N, 0, 0, 14, (_TRADE_ITEM,), 1),
    "8010": Element("cpid", "Component or Part Identifier", 4, Y, 0, 26, 0, (("8011",),)),
    "8013": Element("gmn", "Global Model Number", 4, X, 2, 21),
    "8017": _checked("gsrnp", "Global Service Relation Number of a provider", 18, ("8019",)),
    "8018": _checked("gsrn", "Global Service Relation Number of a recipient", 18, ("8019",)),
}

QUALIFIERS = {
    "22": Element("cpv", "Consumer product variant", 0, X, 1, 20),
    "10": Element("lot", "Batch or lot number", 0, X, 1, 20),
    "21": Element("ser", "Serial number", 0, X, 1, 20),
    "235": Element("tpx", "Third-party serial extension", 0, X, 1, 28),
    "254": Element("glnx", "Location extension", 0, X, 1, 20),
    "7040": Element("uic-ext", "Issuer code with extension and importer index", 1, X, 3, 3),
    "8011": Element("cpsn", "Component serial number", 0, N, 1, 12),
    "8019": Element("srin", "Service relation instance number", 0, N, 1, 10),
    "8020": Element("refno", "Payment slip reference", 0, X, 1, 25),
}

ELEMENTS = KEYS | QUALIFIERS
