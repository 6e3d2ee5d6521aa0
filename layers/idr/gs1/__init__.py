"""GS1's rules. They apply only to a scheme with `standard: "gs1"`.

An AI is an Application Identifier, such as `01` for a GTIN. Start with `primary_keys`, the table of
keys and qualifiers, and `syntax`, which checks a path against it. A plain scan needs no more.

* `ai_formats` and `attributes` check the other AIs, which go in a query.
* `element_strings` parses what a barcode holds.
* `expansion` reads compressed paths, with `decompression`, `epc` and `bits`.
* `scheme` is the built-in scheme's document.
"""
