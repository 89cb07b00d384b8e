from django.utils.crypto import get_random_string

UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def random_password() -> str:
    return "-".join(get_random_string(4, UNMISTAKABLE) for _ in range(3))
