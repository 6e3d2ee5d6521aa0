"""The shared layer of serverless-idr. It imports nothing, to keep cold starts short."""

__version__ = "0.1.0"
