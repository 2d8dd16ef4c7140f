import argparse
from collections.abc import Sequence
from pathlib import Path

from portal.services.commands import QUEUES

_SPACES = ["lab", "lch", "xyz", "xyy", "hunter", "filter", "spectrum"]


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("a port is a number from 0 to 65535")
    return int(text)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="shadebook",
        description="Colour quality control between buyers and their suppliers.",
        epilog="Exit status: 0 all pass or verified, 1 not, 2 bad input.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(
        name: str, run: str, summary: str, *parents: argparse.ArgumentParser
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, parents=parents)
        command.set_defaults(run=run)
        return command

    data, port, host = _data(), _group(), _group()
    port.add_argument("--port", type=_port, default=8000, metavar="N", help="default 8000")
    host.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    add("demo", "services:demo", "run the portal with made-up data", data, port)
    add("serve", "services:serve", "run the portal, with all that it needs", data, port, host)

    light, terms, answers = _light(), _terms(), _answers()
    diff = add("diff", "colour:diff", "the difference between two colours", light, terms)
    diff.add_argument("--standard", required=True, metavar="A,B,C")
    diff.add_argument("--batch", required=True, metavar="A,B,C")
    diff.add_argument("--space", choices=_SPACES, default="lab", type=str.lower)
    diff.add_argument(
        "--start", type=int, default=400, metavar="NM", help="where a spectrum in percent starts"
    )
    diff.add_argument("--step", type=int, choices=[1, 5, 10, 20], default=10)
    for side in ("standard", "batch"):
        diff.add_argument(
            f"--{side}-over", default="", metavar="R0=N,Rw=N,Rinf=N,Rb=N", help="for opacity"
        )
    read = add("read", "colour:read", "list the readings in a file", light, answers)
    read.add_argument("file", type=Path)
    compare = add("compare", "compare:compare", "judge the batches in files", light, terms, answers)
    compare.add_argument("files", type=Path, nargs="+", metavar="FILE")
    compare.add_argument("--standard", metavar="NAME", help="the reading to judge the others by")

    sort = add("sort", "sort:run", "555 codes, cutting groups and a taper order", light, answers)
    sort.add_argument("file", type=Path)
    sort.add_argument("--limit", type=float, default=0.5, help="between lots, default 0.5")
    sort.add_argument("--block", type=float, help="the width of a 555 block, by default the limit")
    sort.add_argument("--formula", default="cmc:2:1", metavar="cmc:L:C", help="default cmc:2:1")

    verify = add("verify", "verify:run", "check an evidence file, with no server")
    verify.add_argument("evidence", type=Path)
    verify.add_argument("--receipt", type=Path, metavar="FILE", help="one that you kept")
    verify.add_argument("--key", type=Path, metavar="FILE", help="the server's public key")
    verify.add_argument("--json", action="store_true")

    submit = add("submit", "submit:run", "send files to a portal, and print the verdicts", answers)
    _submit(submit)

    for name, summary in (
        ("backup", "write the database and keys to one file"),
        ("restore", "load a backup into an empty installation"),
    ):
        add(name, f"upkeep:{name}", summary, data).add_argument("file", type=Path)
    add("check", "upkeep:check", "verify every chain and stored record", data)
    add("upkeep", "upkeep:upkeep", "make the daily backup and the regular check, if due", data)
    add("status", "status:status", "show whether all is well", data)
    add("test-mail", "status:try_mail", "send one mail", data).add_argument("address")
    add("rotate-key", "upkeep:rotate_key", "start signing with a new key", data)
    add("migrate", "services:migrate", "prepare the database for separate services", data)
    add("web", "services:web", "run only the web server", data, port, host)
    worker = add("worker", "services:worker", "run only a worker", data)
    worker.add_argument("--queue", choices=list(QUEUES), default="default")
    add("scheduler", "services:scheduler", "run only the scheduler", data)
    manage = add("manage", "services:manage", "run one of Django's commands", data)
    manage.add_argument("words", nargs=argparse.REMAINDER)
    return parser.parse_args(_joined(argv))


def _submit(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", type=Path, nargs="*", metavar="FILE")
    command.add_argument("--url", help="the portal's address, or set SHADEBOOK_URL")
    command.add_argument("--token", help="better set as SHADEBOOK_TOKEN")
    command.add_argument("--partnership", help="an id or the partner's name, if you have several")
    command.add_argument("--kind", choices=["batches", "goods_in"], default="batches")
    command.add_argument("--stage", choices=["lab_dip", "bulk"], default="lab_dip")
    command.add_argument("--order")
    command.add_argument("--rolls", metavar="HEADING", help="the column of rolls, or none")
    command.add_argument("--standard", metavar="NAME", help="the standard for rows that name none")
    command.add_argument("--illuminant", help="the light for values that state no light")
    command.add_argument("--observer", choices=["2", "10"])
    command.add_argument("--json", action="store_true")
    command.add_argument(
        "--wait", type=float, default=120, metavar="SECONDS", help="for the portal"
    )
    command.add_argument("--watch", type=Path, metavar="FOLDER", help="send each new file in it")
    command.add_argument("--skip-existing", action="store_true", help="not those already there")
    command.add_argument(
        "--settle",
        type=float,
        default=5,
        metavar="SECONDS",
        help="how long a file must be unchanged, default 5",
    )


def _joined(argv: Sequence[str]) -> list[str]:
    """argparse would take “-1,2,3” for an option, and hide the real fault."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in {"--standard", "--batch"} and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _group() -> argparse.ArgumentParser:
    return argparse.ArgumentParser(add_help=False)


def _data() -> argparse.ArgumentParser:
    group = _group()
    group.add_argument("--data", type=Path, metavar="DIR", help="where secrets and data are kept")
    return group


def _light() -> argparse.ArgumentParser:
    group = _group()
    group.add_argument("--illuminant", default="D65", help="default D65")
    group.add_argument(
        "--lamp", type=Path, metavar="FILE", help="a lamp's spectrum, as the illuminant"
    )
    group.add_argument("--observer", type=int, choices=[2, 10], default=10, help="default 10")
    group.add_argument("--json", action="store_true", help="print JSON, unrounded")
    return group


def _terms() -> argparse.ArgumentParser:
    group = _group()
    group.add_argument(
        "--formula",
        default="cmc:2:1",
        help="cmc:L:C (default cmc:2:1), de2000[:KL:KC:KH], cie94[:KL:KC:KH], cie94-symmetric, "
        "cie94-textile, din99[:KE:KCH], din99o, cielab, hunter, fmc2 or labjnd",
    )
    group.add_argument("--cf", type=float, default=1.0, help="the commercial factor, default 1.0")
    whole = group.add_mutually_exclusive_group()
    whole.add_argument("--terms", type=Path, metavar="FILE", help="signed terms, from the portal")
    whole.add_argument(
        "--preset", choices=["daylight", "apparel", "paint", "plastic", "print", "paper"]
    )
    group.add_argument("--words", choices=["bs6923", "nobbs", "paint", "textile"], default="bs6923")
    group.add_argument("--all", action="store_true", help="add every formula and index")
    return group


def _answers() -> argparse.ArgumentParser:
    parser = _group()
    group = parser.add_argument_group("answers, for a file that is unclear")
    group.add_argument("--scale", choices=["percent", "fraction"])
    group.add_argument("--sheet", metavar="NAME")
    group.add_argument(
        "--columns", metavar="LETTER", type=str.upper, help="the first column of the set to read"
    )
    group.add_argument(
        "--quantity",
        choices=["reflectance", "transmittance", "absorbance", "density", "k_s", "absorptance"],
        help="what the spectra hold",
    )
    group.add_argument(
        "--mapping", type=Path, metavar="FILE", help="a mapping of columns, saved from the portal"
    )
    group.add_argument("--repeats", choices=["average", "separate"], help="for same-named rows")
    group.add_argument("--conditions", help="which conditions to judge, such as SCI")
    group.add_argument("--encoding", help="a legacy code page, such as cp1254")
    group.add_argument("--bandpass", choices=["corrected", "uncorrected"])
    return parser
