"""What an exercise may accept: a translation scheme, or a program in one of the sandbox's languages."""

from grader.messages import Message, message
from grader.sandbox.languages import LANGUAGES

SCHEME = "scheme"
ACCEPTABLE = (SCHEME, *LANGUAGES)


def language_name(language: str) -> str | Message:
    """As it stands in a sentence. A language that a later release stored keeps its bare name."""
    if language == SCHEME:
        return message("languages.scheme")
    return LANGUAGES[language].title if language in LANGUAGES else language


def language_label(language: str) -> str | Message:
    """As it stands alone, in a list or a table."""
    return message("languages.scheme-label") if language == SCHEME else language_name(language)


def typed_file_name(language: str) -> str:
    """The name of the file that holds an answer which was typed into a page."""
    return "answer.sdt" if language == SCHEME else LANGUAGES[language].main_file
