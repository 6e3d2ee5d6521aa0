"""How long the models run.

IDR_MODEL_EXAMPLES=2000 runs them long, with a random seed.
IDR_MODEL_SHRINK=1 shortens a failure, slowly.
"""

import os

from hypothesis import Phase, settings


def settings_for(quick_examples):
    examples = int(os.environ.get("IDR_MODEL_EXAMPLES", "0"))
    return settings(
        max_examples=examples or quick_examples,
        stateful_step_count=30,
        derandomize=not examples,
        phases=[Phase.generate, *[Phase.shrink] * ("IDR_MODEL_SHRINK" in os.environ)],
    )
