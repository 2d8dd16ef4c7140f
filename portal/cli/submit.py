import os
import sys
from argparse import Namespace
from math import inf
from pathlib import Path
from typing import Any
from uuid import uuid4

from colorimetry.errors import BadInput
from colorimetry.formats.limits import MOST_BYTES
from evidence.canonical import canonical, digest
from portal.cli import BAD_INPUT
from portal.cli.client import Client
from portal.cli.files import bytes_of, given_mapping
from portal.cli.output import print_json, print_table
from portal.cli.watching import Folder
from portal.services import say

_FIELDS = (
    *("kind", "stage", "order", "standard", "illuminant", "observer"),
    *("scale", "sheet", "columns", "repeats", "rolls", "conditions", "encoding", "quantity"),
)


def run(arguments: Namespace) -> int:
    if bool(arguments.files) == bool(arguments.watch):
        raise BadInput("Give either files, or --watch and a folder.")
    if arguments.bandpass:
        raise BadInput("In the portal, the bandpass is a setting of the instrument. Set it there.")
    folder = arguments.watch and Folder(arguments.watch, arguments.settle)
    if folder and arguments.skip_existing:
        folder.skip_existing()
    client = Client(
        arguments.url or os.environ.get("SHADEBOOK_URL", ""),
        arguments.token or os.environ.get("SHADEBOOK_TOKEN", ""),
        inf if folder else arguments.wait,
    )
    fields = {name: value for name in _FIELDS if (value := getattr(arguments, name))}
    fields |= given_mapping(arguments)
    fields["partnership"] = _partnership(client, arguments)
    if folder:
        _watch(client, folder, fields, arguments)
    return max(
        _report(
            client, path, client.upload(path.name, bytes_of(path), fields, uuid4().hex), arguments
        )
        for path in arguments.files
    )


def _partnership(client: Client, arguments: Namespace) -> str:
    ours, theirs = ("buyer", "supplier") if arguments.kind == "goods_in" else ("supplier", "buyer")
    running = [
        each
        for each in client.listed("partnerships/")
        if each["side"] == ours and not each["ended_at"]
    ]
    wanted = (arguments.partnership or "").casefold()
    found = [each for each in running if wanted in {"", each["id"], each[theirs].casefold()}]
    if len(found) != 1:
        names = "; ".join(each[theirs] for each in running) or "none"
        raise BadInput(f"Name one {theirs} with --partnership. Yours are: {names}.")
    return str(found[0]["id"])


def _watch(client: Client, folder: Folder, fields: dict[str, str], arguments: Namespace) -> None:
    say(f"Watching {folder.path}. Ctrl-C stops it.")
    for path, content in folder.new_files():
        # The same after a crash between sending and noting it down.
        key = digest(canonical([fields, ascii(path.name), digest(content)]))
        try:
            _report(client, path, client.upload(path.name, content, fields, key), arguments)
        except BadInput as refusal:
            # Other refusals are not about this file, which must be sent once they are mended.
            if len(content) <= MOST_BYTES:
                raise
            say(f"{path}: {refusal}")


def _report(client: Client, path: Path, upload: dict[str, Any], arguments: Namespace) -> int:
    upload = client.outcome(upload)
    route = "goods-in" if arguments.kind == "goods_in" else "batches"
    results = client.listed(f"{route}/?upload={upload['id']}")
    if arguments.json:
        print_json({"file": str(path), "upload": upload, "results": results})
    elif results:
        columns = ("standard", "name", "de_shown", "method", "verdict")
        rows = [[each[name] for name in columns] for each in results]
        for row, each in zip(rows, results, strict=True):
            row[-1] += " (already sent)" * bool(each.get("already_sent"))
        print_table(["Standard", "Batch", "dE", "Method", "Verdict"], rows, range(2, 3))
    sys.stdout.flush()
    for each in upload["problems"]:
        place = f"line {each['line']}" if each["line"] else ""
        say(": ".join(filter(None, (str(path), place, each["name"], each["message"]))))
    for each in upload["questions"]:
        if each["choices"]:
            say(f"{path}: the choices for {each['key']} are: {', '.join(each['choices'])}.")
    say(f"{path}: {upload['status'].replace('_', ' ')}. See {client.page_of(upload)}")
    if upload["status"] != "done" or any(each["level"] != "warning" for each in upload["problems"]):
        return BAD_INPUT
    return int(any(each["verdict"] != "pass" for each in results))
