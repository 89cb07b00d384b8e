rest = "".join(input().split())


def take(letters):
    global rest
    found = rest.startswith(letters)
    rest = rest.removeprefix(letters)
    return found


def ones(one):
    count = 0
    while take(one):
        count += 1
    return count


def digit(one, five, ten):
    if take(one + ten):
        return 9
    if take(one + five):
        return 4
    return 5 * take(five) + ones(one)


value = 1000 * ones("M") + 100 * digit(*"CDM") + 10 * digit(*"XLC") + digit(*"IVX")
print("syntax error" if rest else value)
