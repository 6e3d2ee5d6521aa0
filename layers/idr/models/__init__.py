"""pydantic models of what comes in. The core and the resolve function load without them."""
