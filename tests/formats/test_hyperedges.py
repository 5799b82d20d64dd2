"""Files with one good on each line."""

import pytest

import efx_verified as efx

EDGES = [["ana", "ben", "cy"], ["ana", "ben", "cy"], ["cy", "dee"], ["dee"]]
PLAIN = "\n".join(map(" ".join, EDGES))


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        f"# shape, with a comment\n\n  {PLAIN}  # private\n".replace("\n", "\r\n"),
        PLAIN.replace("ana ", "ana \N{NO-BREAK SPACE} "),
        *(PLAIN.replace(" ", mark) for mark in ("\t", ",", ", ", ";", " | ", ",\t")),
        '"ana","ben","cy"\nana,ben,cy\ncy,dee,\ndee,,',
        PLAIN.encode("utf-16"),
    ],
)
def test_every_form_gives_the_same_shape(content, write):
    instance = efx.load(write("s.hyperedges", content))
    assert list(instance.name_endpoints().values()) == EDGES
    assert sum("CHECK" in note for note in instance.notes) == 1  # that it has no values


@pytest.mark.parametrize(
    ("content", "agents"),
    [
        ("Ana Lee, Ben\nAna Lee", ["Ana Lee", "Ben"]),
        ('"Lee, Ana" "no #1"\n"no #1" c#', ["Lee, Ana", "no #1", "c#"]),
        ("Zo\u00eb a\nZoe\u0308 b", ["Zo\u00eb", "a", "b"]),
    ],
)
def test_names(content, agents, write):
    assert list(efx.load(write("s.hyperedges", content)).agents) == agents


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing", "no good in it"),
        ("a b\nb c b", 'line 2: it names "b" twice'),
        ("a,b\na,,c", "line 2: an endpoint has no name"),
        ("a,b\nb c", 'line 2: "b c" could be one name or several'),
        ("a,b\nc,a b", 'line 2: "a b" could be one name or several'),
        ("a,b\nb;c", 'line 2: ";" may or may not be part of a name'),
        ("{a, b}\n{b, c}", 'line 1: "{" may or may not'),
        ('a "b', "line 1: a quotation mark is not closed"),
    ],
)
def test_what_could_be_misread_is_refused(content, message, efx_command, write):
    outcome = efx_command("inspect", write("s.hyperedges", content))
    assert outcome.code == 2 and message in outcome.err


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("2 4\n1 2 3\n3 4", "may count the agents and goods"),
        ("endpoints\na b\nb c", "If it is a heading"),
        ("a b 0.5\nb c 0.5", '"0.5" is read as an agent'),
        ("e1: a b\ne2: b c", '"e1:" is read as an agent'),
    ],
)
def test_what_may_be_no_endpoint_gets_a_check(content, doubt, efx_command, write):
    assert doubt in " ".join(efx_command("inspect", write("s.hyperedges", content)).err.split())


def test_hunt_prove_and_inspect_read_it(efx_command, write):
    path = write("s.hyperedges", "a b c\nc d")
    assert [efx_command(command, path).code for command in ("hunt", "prove", "inspect")] == [1, 0, 0]


def test_a_good_may_have_many_endpoints(write):
    instance = efx.load(write("s.hyperedges", (" ".join(f"agent{k}" for k in range(300)) + "\n") * 2))
    assert list(instance.goods) == ["agent0-...-agent299", "agent0-...-agent299'2"]
