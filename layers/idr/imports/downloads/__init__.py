"""Files that go with an import: an empty sheet to start from, and the refused rows to correct."""
