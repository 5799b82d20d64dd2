"""A JSON document with a few places changed."""

import copy
import json

GONE = object()


def edited(certificate, edits):
    """`edits` maps dotted paths to new values."""
    certificate = json.loads(json.dumps(certificate))
    for path, value in edits.items():
        *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
        node = certificate
        for key in way:
            node = node[key]
        if value is GONE:
            del node[last]
        else:
            node[last] = copy.deepcopy(value)
    return certificate
