"""The limits of docs/reference/limits.md."""

BODY_BYTES = 1024 * 1024
ANSWER_BYTES = 6_000_000  # all that Lambda carries, with the body escaped as a JSON string
PAGE_BYTES = 1_500_000  # of JSON in UTF-8, which escapes can make three times as long
JSON_NESTING = 32
VALUE_BYTES = 200
PATH_KEY_BYTES = 250  # MinIO's limit for a part of an object key, less the extension
PATH_BYTES = 900  # such a key with its suffix
ANCESTORS = 8
QUALIFIERS = 8
OBJECT_KEY_BYTES = 1024  # S3's own
TARGET_BYTES = 4096
TEXT_CHARACTERS = 4096
PATTERN_CHARACTERS = 2000
PLACEHOLDERS = 16
LINKS_PER_RECORD = 1000
RECORD_BYTES = 512 * 1024  # of its links' text
APPLICATION_IDENTIFIERS = 1000
RULES = 1000
PREDECESSORS_PER_LINK = 20
MOVES_FOLLOWED = 20
RECORDS_BELOW = 1000  # that a withdrawal looks at
VALUES_PER_RECALL = 1000  # lots, and as many serial numbers
MINTED_AT_ONCE = 1000
SERIALS_PER_RUN = 1_000_000
RECALL_BYTES = 128 * 1024  # of a record's open recalls

# For the effects of one record's write: scans, their languages, and scans times links.
TRIED_SCANS = 5000
TRIED_LANGUAGES = 100
TRIED_LINKS = 200_000
EFFECTS_PER_JOB = 100

IMPORT_ROWS = 10_000_000
IMPORT_BYTES = 3 * 1024**3  # of text, once unpacked
IMPORT_WORKBOOK_BYTES = 512 * 1024**2  # once unpacked
IMPORT_COMPRESSION_RATIO = 250
IMPORT_ROW_BYTES = 32 * 1024**2  # one line, or one JSON record
IMPORT_ROWS_PER_RECORD = 5000
IMPORT_NESTING = 100
