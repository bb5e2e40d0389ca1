"""Single operations on a mapping, from the loop that a user would write."""


def fill(make, keys, repeats=1):
    for _ in range(repeats):
        mapping = make()
        for key in keys:
            mapping[key] = 1
    return mapping


def look_up(mapping, keys):
    for key in keys:
        mapping[key]


def ask_for(container, keys):
    for key in keys:
        key in container  # noqa: B015
