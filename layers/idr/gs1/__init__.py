"""GS1's rules. They apply only to a scheme with `standard: "gs1"`."""
