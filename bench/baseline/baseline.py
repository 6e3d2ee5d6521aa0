"""The least that anyone would write."""

import json
import os
from typing import Any

import boto3

s3 = boto3.client("s3")


def handle(event: dict[str, Any], context: object) -> dict[str, Any]:
    stored = s3.get_object(
        Bucket=os.environ["OBJECT_STORAGE_BUCKET_NAME"], Key=event["path"][1:] + ".json"
    )
    record = json.loads(stored["Body"].read())
    return {"statusCode": 307, "headers": {"Location": record["responses"][0]["targetUrl"]}}
