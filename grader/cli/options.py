"""The options that the commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from grader.messages import Message

# No argument of a process can hold a NUL, so it can mark the words after `--`.
SHIELD = "\0"


class WrongCall(Exception):
    """The arguments parse, and still make no sense."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def new_parser(command: str, description: str | None) -> ArgumentParser:
    parser = ArgumentParser(prog=f"attrigrade {command}", description=description, allow_abbrev=False)
    parser.register("type", None, lambda word: word.removeprefix(SHIELD))
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--lang", choices=("en", "zh"), default="en", help="the language of messages (default: en)")
    return parser


def parse(parser: ArgumentParser, words: Sequence[str]) -> Namespace:
    """Options may stand anywhere before `--`. A positional argument must have no `type`.

    argparse alone cannot both mix options with positional arguments and honour `--`.
    """
    cut = words.index("--") if "--" in words else len(words)
    return parser.parse_intermixed_args([*words[:cut], *(SHIELD + word for word in words[cut + 1 :])])


def add_scheme_options(parser: ArgumentParser) -> None:
    """SCHEME, --token and --form, which `schemes.load_scheme` reads."""
    parser.add_argument("scheme", metavar="SCHEME", help="a file of text, a .docx or a PDF; - for standard input")
    parser.add_argument(
        "--token",
        action="append",
        default=[],
        type=named_value,
        metavar="NAME=REGEX",
        help="declare a token (repeatable)",
    )
    parser.add_argument(
        "--form",
        choices=("scheme", "definition", "auto"),
        default="auto",
        help="run actions where they stand, or rules in dependency order (default: auto)",
    )


def add_exercise_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "exercise", metavar="EXERCISE", help="a folder, a zip, or the name of a library exercise or sheet"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the seed of the suite (default: 0)")


def add_sandbox_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--sandbox",
        choices=("auto", "bubblewrap", "docker"),
        default="auto",
        help="where programs run (default: the first that works)",
    )


def named_value(word: str) -> tuple[str, str]:
    """The `type` of an option such as `--token NAME=REGEX`."""
    name, equals, value = word.partition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(f"{word!r} is not of the form NAME=VALUE")
    return name.strip(), value
