"""`sam local start-api`, with the runtime client in place of Docker. Run by SAM's own Python.

Arguments: the port, and a log file.
"""

import json
import os
import signal
import sys
from contextlib import ExitStack

from samcli.lib.providers.api_provider import ApiProvider
from samcli.lib.providers.sam_function_provider import SamFunctionProvider
from samcli.lib.providers.sam_stack_provider import SamLocalStackProvider
from samcli.local.apigw.local_apigw_service import LocalApigwService

from tests.support.runtime import BUILD, Function


class Runner:
    def __init__(self, stacks, running, log):
        self._provider, self._running, self._log = SamFunctionProvider(stacks), running, log
        self._functions = {}

    def is_debugging(self):
        return False

    def invoke(self, name, event, stdout, **_):
        if name not in self._functions:
            env = os.environ | {"AWS_SAM_LOCAL": "true"}
            function = Function(BUILD / name, self._provider.get(name).handler, env, self._log)
            self._functions[name] = self._running.enter_context(function)
        stdout.write_str(json.dumps(self._functions[name].invoke(json.loads(event))))


def main(port, log):
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    stacks, _ = SamLocalStackProvider.get_stacks(str(BUILD / "template.yaml"))
    with ExitStack() as running:
        runner = Runner(stacks, running, log)
        service = LocalApigwService(
            ApiProvider(stacks).api, runner, port=int(port), host="127.0.0.1"
        )
        service.create()
        service.run()


if __name__ == "__main__":
    main(*sys.argv[1:])
