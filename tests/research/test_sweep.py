"""`hunt` over many shapes."""

import io
import json

import networkx as nx
import pytest

import efx_verified as efx
from efx_verified.research.hunting import sweep

import naive
from support import PROJECT

PATH, TRIANGLE, DIAMOND, K4 = "BW", "Bw", "C^", "C~"


@pytest.fixture
def hunt(efx_command, write):
    return lambda graphs, *flags: efx_command(
        "hunt", write("g.g6", "\n".join(graphs)), "--orientation", "--jobs", 1, *flags
    )


@pytest.mark.slow
def test_94_of_the_142_connected_graphs_on_up_to_6_vertices_can_lack_an_orientation(hunt):
    graphs = [g for g in nx.graph_atlas_g() if 2 <= len(g) <= 6 and nx.is_connected(g)]
    codes = [nx.to_graph6_bytes(graph, header=False).decode().strip() for graph in graphs]
    outcome = hunt(codes, "--json")
    statuses = [entry["status"] for entry in outcome.json()]
    assert (outcome.code, [entry["graph6"] for entry in outcome.json()]) == (0, codes)
    assert (statuses.count("found"), statuses.count("none-exists")) == (94, 48)
    assert all(
        status == "none-exists" for g, status in zip(graphs, statuses, strict=True) if nx.is_bipartite(g)
    )


def test_exit_codes(hunt):
    assert [hunt(graphs).code for graphs in ([PATH, TRIANGLE], [PATH, K4], [PATH, PATH], [K4])] == [
        1,
        0,
        1,
        0,
    ]
    assert hunt([PATH, K4], "--time-limit", 0).code == 3
    star = nx.to_graph6_bytes(nx.star_graph(11), header=False).decode().strip()
    outcome = hunt([star, K4], "--valuations", "monotone")
    assert outcome.code == 3 and "at most 10 edges" in outcome.text and "1 found" in outcome.text


def test_the_folder_keeps_each_counterexample_with_its_certificate(hunt, efx_command, tmp_path):
    entries = hunt([DIAMOND, PATH, K4], "--json", "-o", tmp_path / "found").json()
    assert ["certificate" in entry for entry in entries] == [True, False, True]
    for entry in entries[::2]:
        assert efx_command("verify", entry["certificate"], "--instance", entry["instance"]).code == 0
    assert "2 of 2 certificates valid" in efx_command("verify", tmp_path / "found").out
    assert (
        hunt([DIAMOND, K4], "-o", tmp_path / "found.json").code
        == hunt([DIAMOND, K4], "--certificate", "c").code
        == 2
    )


def test_a_sweep_resumes_and_retries_only_with_more_time(hunt, tmp_path, monkeypatch):
    log, asked, honest = tmp_path / "log.jsonl", [], sweep.hunt
    monkeypatch.setattr(sweep, "hunt", lambda shape, **flags: asked.append(shape) or honest(shape, **flags))
    counts = []
    for graphs, flags in [
        ([PATH, K4], ["--time-limit", 0]),
        ([PATH, K4], ["--time-limit", 0]),
        ([PATH, K4], []),
        ([K4, DIAMOND, PATH], ["-o", tmp_path / "found"]),
        ([PATH, K4], ["--valuations", "binary"]),
    ]:
        hunt(graphs, "--results", log, *flags)
        counts.append(len(asked))
    assert counts == [2, 2, 4, 5, 7] and len(list((tmp_path / "found").iterdir())) == 4


def test_a_recorded_counterexample_is_checked_again(hunt, tmp_path):
    hunt([K4, DIAMOND], "--results", log := tmp_path / "log.jsonl")
    header, first, second = map(json.loads, log.read_text().splitlines())
    cut_short = json.loads(json.dumps(first))
    cut_short["certificate"]["refutation"]["proof"].pop()
    for forged in (cut_short, first | {"certificate": second["certificate"]}, first | {"certificate": None}):
        log.write_text(f"{json.dumps(header)}\n{json.dumps(forged)}\n")
        assert "line 2: this line is damaged" in hunt([K4, DIAMOND], "--results", log).err


def test_the_shapes_that_no_guarantee_covers(efx_command):
    flags = ["--uncovered", "--valuations", "monotone", "--json", "--jobs", 1]
    outcome = efx_command("hunt", "--agents", 3, "--goods", 4, "--method", "multi-hypergraph", *flags)
    assert (outcome.code, [(e["graph6"], e["edges"]) for e in outcome.json()]) == (
        1,
        [(None, [["0", "1", "2"]] * 4)],
    )
    assert "covers every shape" in efx_command("hunt", "--agents", 4, *flags).err
    assert [e["graph6"] for e in efx_command("hunt", "--agents", 3, "--orientation", *flags).json()] == [
        None,
        TRIANGLE,
    ]
    assert efx_command("hunt").code == efx_command("hunt", "g.g6", "--agents", 3).code == 2


def test_the_shapes_one_copy_past_the_bound_are_those_that_one_good_less_would_admit():
    def admits(edges, agents):
        return any(naive.admits(2, edges, root) for root in range(agents))

    def edges_of(**flags):
        found = efx.sweep(agents=4, goods=5, time_limit=0, jobs=1, **flags)
        return [(list(map(set, one.shape.graph.edges)), len(one.shape.agents)) for one in found]

    expected = [
        (edges, agents)
        for edges, agents in edges_of(method="multi-hypergraph")
        if not admits(edges, agents)
        and any(admits(edges[:k] + edges[k + 1 :], agents) for k in range(len(edges)))
    ]
    assert edges_of(past_bound=True) == expected and ([{0, 1, 2}] * 2, 3) in expected


def test_the_function_takes_instances_a_file_or_bounds(write):
    from_file = efx.sweep(write("g.g6", f"{PATH}\n{K4}"), orientation=True, jobs=1)
    again = efx.sweep([result.shape for result in from_file], orientation=True, jobs=1)
    for path, k4 in (from_file, again):
        assert (path.status, path.instance, len(path.shape.goods)) == (efx.Status.NONE_EXISTS, None, 2)
        assert k4.status is efx.Status.FOUND and efx.verify(k4.certificate, instance=k4.instance)
    assert len(efx.sweep(agents=3, jobs=1)) == 4 and efx.sweep([]) == []
    for shapes, options in [
        (None, {}),
        ([], {"agents": 3}),
        ([K4], {}),
        (None, {"agents": 3, "method": "x"}),
    ]:
        with pytest.raises(efx.InputError):
            efx.sweep(shapes, **options)


def test_a_released_results_file_resumes(hunt, write, monkeypatch):
    log = write("log.jsonl", (PROJECT / "tests" / "released" / "hunt-1.jsonl").read_bytes())
    monkeypatch.setattr(sweep, "hunt", None)
    assert "1 found, 1 with none" in hunt([PATH, DIAMOND], "--results", log).text


def test_the_multigraphs_with_a_triangle():
    found = efx.sweep(agents=3, multiplicity=2, edge_size=2, uncovered=True, time_limit=0, jobs=1)
    assert [(len(one.shape.goods), len(one.shape.graph.patches.goods)) for one in found] == [
        (4, 3),
        (5, 3),
        (6, 3),
    ]


def test_the_function_passes_on_the_readers_doubts(write):
    with pytest.warns(UserWarning, match="If it is a heading"):
        efx.sweep(write("s.hyperedges", "endpoints\na b\nb c"), jobs=1)


def test_the_function_reads_a_table_once_and_passes_on_its_doubts(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"name,x,y\nana,3,7\nAna,6,4\n")))
    with pytest.warns(UserWarning, match="look alike"):
        (result,) = efx.sweep("-", jobs=1)
    assert list(result.shape.agents) == ["ana", "Ana"]
