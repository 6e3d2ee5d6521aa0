"""Reading the fields of a compressed identifier, most significant bit first."""

import string

BASE_64 = string.ascii_uppercase + string.ascii_lowercase + string.digits + "-_"
_URN_CODE_40 = ["", *string.ascii_uppercase, *"-.:", *string.digits]


class Bits:
    """The bits of a text, which each method takes from the front.

    A method raises `ValueError` when the bits do not hold what is asked for.
    """

    def __init__(self, text: str, alphabet: str) -> None:
        width = (len(alphabet) - 1).bit_length()
        if not set(text) <= set(alphabet):
            raise ValueError("it holds a character outside its alphabet")
        self._bits = "".join(format(alphabet.index(c), f"0{width}b") for c in text)

    def __len__(self) -> int:
        return len(self._bits)

    def integer(self, width: int) -> int:
        """Read `width` bits as an unsigned integer."""
        if width > len(self._bits):
            raise ValueError("it ends too soon")
        taken, self._bits = self._bits[:width], self._bits[width:]
        return int(taken or "0", 2)

    def number(self, width: int, digits: int) -> str:
        """Read `width` bits as a decimal number, padded with zeros to `digits` digits."""
        value = self.integer(width)
        if value >= 10**digits:
            raise ValueError("a number is too big for its field")
        return str(value).zfill(digits) if digits else ""

    def string(self, width: int) -> str:
        """Read 7-bit ASCII from a field of fixed width. The text ends at the first zero."""
        text = "".join(chr(self.integer(7)) for _ in range(width // 7))
        self.integer(width % 7)
        return text.partition("\0")[0]

    def six_bit_string(self) -> str:
        """Read 6-bit characters, up to a zero."""
        codes = iter(lambda: self.integer(6), 0)
        return "".join(chr(code + 64 if code < 32 else code) for code in codes)

    def digits(self, count: int) -> str:
        """Read `count` digits of four bits each."""
        return "".join(self.number(4, 1) for _ in range(count))

    def counted_digits(self) -> str:
        """Read a 4-bit length, and then a number with that many digits."""
        return self._packed_digits(self.integer(4))

    def alphanumeric(self) -> str:
        """Read a 3-bit encoding and a 5-bit length, and then text in that encoding."""
        method, length = self.integer(3), self.integer(5)
        if method == 0:
            return self._packed_digits(length)
        if method == 5:
            return self._urn_code_40(length)
        alphabets = {1: "0123456789ABCDEF", 2: "0123456789abcdef", 3: BASE_64}
        if method in alphabets:
            width = 6 if method == 3 else 4
            return "".join(alphabets[method][self.integer(width)] for _ in range(length))
        if method == 4:
            return "".join(chr(self.integer(7)) for _ in range(length))
        raise ValueError(f"{method} is not a text encoding")

    def delimited(self) -> str:
        """Read digits, and then either an end mark or a mark and alphanumeric text."""
        digits = ""
        while (nibble := self.integer(4)) < 10:
            digits += str(nibble)
        if nibble < 0b1110:
            raise ValueError("a digit is out of range")
        return digits + (self.alphanumeric() if nibble == 0b1110 else "")

    def _packed_digits(self, count: int) -> str:
        return self.number((10**count - 1).bit_length(), count)

    def _urn_code_40(self, length: int) -> str:
        text = ""
        for _ in range((length + 2) // 3):
            triple = self.integer(16) - 1
            if not 0 <= triple < 40**3:
                raise ValueError("a URN Code 40 group is out of range")
            text += "".join(_URN_CODE_40[triple // place % 40] for place in (1600, 40, 1))
        return text
