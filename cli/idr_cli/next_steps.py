"""Prints what to do after `make deploy`. It takes the arguments that `sam deploy` was given."""

import argparse
import shlex
import sys
import tomllib
from pathlib import Path

import boto3
from botocore.exceptions import BotoCoreError, ClientError

_STACK_OPTIONS = ("stack_name", "region", "profile")


def _stack_options(arguments: list[str]) -> dict[str, str]:
    """Return the stack's name, region and profile, from the arguments or else SAM's config file."""
    parser = argparse.ArgumentParser(allow_abbrev=False, add_help=False)
    for name in _STACK_OPTIONS:
        parser.add_argument("--" + name.replace("_", "-"))
    parser.add_argument("--config-file", type=Path, default=Path("samconfig.toml"))
    parser.add_argument("--config-env", default="default")
    given = parser.parse_known_args(arguments)[0]
    options: dict[str, str] = {}
    if given.config_file.suffix == ".toml" and given.config_file.exists():
        sections = tomllib.loads(given.config_file.read_text()).get(given.config_env, {})
        for section in ("global", "deploy"):
            options |= sections.get(section, {}).get("parameters", {})
    options |= {name: value for name, value in vars(given).items() if value}
    return {name: options.get(name, "") for name in _STACK_OPTIONS}


def _next_steps(stack_name: str, region: str, profile: str) -> str:
    """Return the text to print, filled in from the stack's outputs."""
    session = boto3.Session(region_name=region or None, profile_name=profile or None)
    (stack,) = session.client("cloudformation").describe_stacks(StackName=stack_name)["Stacks"]
    outputs = {output["OutputKey"]: output["OutputValue"] for output in stack.get("Outputs", ())}
    if "PublicUrl" not in outputs:
        return f"The stack {stack_name} is not deployed yet."
    url = outputs["PublicUrl"].rstrip("/")
    fetch = ["aws", "secretsmanager", "get-secret-value", "--secret-id", outputs["ApiKeySecret"]]
    fetch += ["--region", session.region_name, *(["--profile", profile] if profile else [])]
    fetch += ["--query", "SecretString", "--output", "text"]
    domain = f"Point your domain at {outputs.get('DomainTarget')}\n" * ("DomainTarget" in outputs)
    return (
        f"\n{domain}The console is at {url}/console\n"
        "Get the root key, then prove the deployment:\n"
        f"  export API_KEY=$({shlex.join(fetch)})\n"
        f"  {shlex.join([str(Path(sys.executable).with_name('idr')), 'doctor', '--url', url])}"
    )


if __name__ == "__main__":
    try:
        print(_next_steps(**_stack_options(sys.argv[1:])))
    except (BotoCoreError, ClientError) as error:
        # The deployment itself went well, so this is no failure of `make deploy`.
        print(f"The stack's outputs could not be read: {error}", file=sys.stderr)
