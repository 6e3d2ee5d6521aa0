"""A first deployment, as its operator meets it."""

import os
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from idr import routes
from tests.browser.conftest import browser  # noqa: F401 - a fixture
from tests.stack.deployment import STACK
from tests.support.doctor import examine
from tests.support.resolver import checked
from tests.support.samples import gtin, url
from tests.support.servers import ROOT


def test_make_deploy_ends_with_a_doctors_command_that_passes(deployed):
    command = [sys.executable, "-m", "idr_cli.next_steps", "--stack-name", STACK, "--guided"]
    env = os.environ | {"AWS_ENDPOINT_URL": deployed.aws, "API_KEY": deployed.key}
    printed = subprocess.check_output(command, env=env, cwd=ROOT, text=True)
    checked(deployed.get(re.search(r"console is at (\S+)", printed)[1]))
    assert f"--secret-id {deployed.resources['ApiKey']} --region us-east-1" in printed
    doctor = subprocess.run(
        printed.splitlines()[-1], shell=True, env=env, capture_output=True, text=True
    )
    levels = [line.split()[0] for line in doctor.stdout.splitlines()]
    assert (doctor.returncode, levels) == (0, ["ok", "warning"] + ["ok"] * 9), doctor


def test_the_doctor_finds_an_imports_bucket_that_browsers_cannot_reach(deployed):
    s3, bucket = deployed.client("s3"), deployed.imports.bucket
    rules = s3.get_bucket_cors(Bucket=bucket)["CORSRules"]
    reads_only = [rules[0] | {"AllowedMethods": ["GET"]}]
    s3.put_bucket_cors(Bucket=bucket, CORSConfiguration={"CORSRules": reads_only})
    try:
        (problem,) = examine(deployed.base, key=deployed.key).problems
    finally:
        s3.put_bucket_cors(Bucket=bucket, CORSConfiguration={"CORSRules": rules})
    assert "Allow PUT in the imports bucket's CORS rules" in problem


def test_the_doctor_finds_that_sams_gateway_decodes_the_path(sam_local):
    result = examine(sam_local.base)
    (problem,) = result.problems
    assert "a slash (%2F) does not resolve" in problem
    assert "Uploads were not tried" in result.stdout
    assert "Run `idr export` or `idr labels` on its store" in result.stdout


@pytest.mark.parametrize("path", routes.PATHS)
def test_the_stack_and_idr_serve_answer_every_method_alike(deployed, resolver, path):
    def answers(target):
        for sent in {concrete, concrete.rstrip("/") + "/"}:
            for client in (target.public, target.root):
                for method in routes.METHODS:
                    answer = client.request(method, sent)
                    named = ("Allow", "Access-Control-Allow-Origin", "Access-Control-Allow-Methods")
                    yield method, sent, answer.status_code, *map(answer.headers.get, named)

    concrete = path.replace("{version}", "v4").replace("{proxy+}", "me")
    assert list(answers(deployed)) == list(answers(resolver))


def test_a_browser_uploads_through_the_console_to_the_imports_bucket(deployed, browser, tmp_path):  # noqa: F811
    deployed.store.map(deployed.store.delete, list(deployed.store.keys("identifiers/")))
    deployed.install("gs1")
    sheet = tmp_path / "links.csv"
    sheet.write_text(f"gtin,url\n{gtin(9)},{url('uploaded')}")
    with browser.new_context() as context:
        page, errors, uploads = context.new_page(), [], []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("request", lambda request: request.method == "PUT" and uploads.append(request.url))
        policy = page.goto(f"{deployed.base}/console").headers["content-security-policy"]
        page.get_by_label("API key").fill(deployed.key)
        page.keyboard.press("Enter")
        page.get_by_role("navigation").get_by_role("link", name="Import").click()
        page.get_by_label("Drop a file here").set_input_files(sheet)
        page.get_by_role("button", name="Import", exact=True).click()
        expect(page.get_by_role("link", name="See the records")).to_be_visible(timeout=60_000)
    assert errors == []
    bucket = f"{deployed.aws}/{deployed.imports.bucket}/"
    assert f"connect-src 'self' {bucket};" in policy
    assert uploads
    assert all(upload.startswith(f"{bucket}uploads/") for upload in uploads)
    assert deployed.target(f"/01/{gtin(9)}") == "uploaded"
