from urllib.parse import urlsplit


def host_name(text: str) -> str:
    """The name alone, also out of `https://grader.example.edu:8443/`, which is how people often give it."""
    name = urlsplit(text if "//" in text else f"//{text}").hostname or text
    return f"[{name}]" if ":" in name else name
