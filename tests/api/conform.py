"""Usage: conform.py TRANSCRIPT [--complete]

Holds the responses that a test recorded against api/openapi.json. With --complete, every operation
must have answered with a success at least once.
"""

import json
import re
import sys
from pathlib import Path

from jsonschema import Draft202012Validator, RefResolver

API = json.loads(Path("api/openapi.json").read_text())
RESOLVER = RefResolver("", API, {"job.schema.json": json.loads(Path("api/job.schema.json").read_text())})
EVENTS = {"status": "Job", "job": "Job", "progress": "Progress"}
STATUSES_UNDER_DEFAULT = {413, 429, 503, 507}


def find_operation(method, path):
    for pattern, item in API["paths"].items():
        expression = re.sub(r"\\\{\w+\\\}", "[^/]+", re.escape(pattern).replace(r"\{path\}", ".+"))
        if re.fullmatch(expression, path) and method in item:
            return item[method]
    return None


def schema_faults(schema, value):
    validator = Draft202012Validator(schema, resolver=RESOLVER)
    return [f"{error.json_path}: {error.message}" for error in validator.iter_errors(value)]


def faults(exchange, operation):
    status = exchange["status"]
    response = operation["responses"].get("default" if status in STATUSES_UNDER_DEFAULT else str(status))
    if response is None:
        return ["this status is not documented"]
    if "$ref" in response:
        response = RESOLVER.resolve(response["$ref"])[1]
    content, media_type = response.get("content", {"": {}}), exchange["type"].split(";")[0]
    media = content.get(media_type, content.get("*/*"))
    if media is None:
        return [f"the type {media_type} is not documented"]
    if "schema" in media and exchange["method"] != "HEAD":
        return schema_faults(media["schema"], exchange.get("json"))
    found = []
    for name, data in re.findall(r"^event: (\w+)\ndata: (.*)\n\n", exchange.get("events", ""), re.MULTILINE):
        schema = {"$ref": "#/components/schemas/" + EVENTS[name]} if name in EVENTS else {"type": "object"}
        found += schema_faults(schema, json.loads(data))
    return found


def main():
    complaints, succeeded = [], set()
    for line in dict.fromkeys(Path(sys.argv[1]).read_text().splitlines()):
        exchange = json.loads(line)
        operation = find_operation(exchange["method"].lower().replace("head", "get"), exchange["path"].split("?")[0])
        if operation:
            found = faults(exchange, operation)
            if exchange["status"] < 300:
                succeeded.add(operation["operationId"])
        else:
            found = [] if exchange["status"] in (404, 405) else ["this route is not documented"]
        complaints += [f"{exchange['method']} {exchange['path']} gave {exchange['status']}: {fault}" for fault in found]
    if "--complete" in sys.argv:
        for schema in API["components"]["schemas"].values():
            Draft202012Validator.check_schema(schema)
        values = [value for item in API["paths"].values() for value in item.values()]
        documented = {value["operationId"] for value in values if "tags" in value}
        complaints += [f"{name} never succeeded" for name in sorted(documented - succeeded)]
    sys.exit("\n".join(complaints[:20]) or 0)


main()
