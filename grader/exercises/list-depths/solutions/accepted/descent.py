tokens = [*"".join(input().split()), "end"]


def item(depth, place):
    """Returns the index of the token after it."""
    if tokens[place] == "a":
        print(depth, place + 1)
        return place + 1
    if tokens[place] != "(":
        raise SyntaxError("expected a or (")
    place = item(depth + 1, place + 1)
    while tokens[place] == ",":
        place = item(depth + 1, place + 1)
    if tokens[place] != ")":
        raise SyntaxError("expected )")
    return place + 1


if tokens[item(0, 0)] != "end":
    raise SyntaxError("expected the end")
