import zipfile

import pytest

import cmtrp

POINTS = [[0, 0], [3, 0], [5, 0], [0, 4], [0, 6]]


def test_a_certificate_holds_for_its_own_problem_only(tmp_path):
    problem, path = cmtrp.Problem(points=POINTS, vehicles=2), tmp_path / "a.cert"
    proof = cmtrp.prove(problem, certificate=path)
    found = cmtrp.verify(problem, proof.certificate)
    assert found
    assert (found.cost, found.lower_bound) == (18, pytest.approx(18, rel=2e-7))
    assert cmtrp.verify(problem, path) == found
    other = cmtrp.verify(cmtrp.Problem(points=POINTS, vehicles=1), path)
    assert not other
    assert "too many routes" in other.faults[0]
    with pytest.raises(cmtrp.InputError, match="does not cover a longest duration"):
        cmtrp.prove(cmtrp.Problem(points=POINTS, vehicles=2, max_duration=99), certificate=True)


def test_a_bundle_verifies_until_a_seed_is_edited(tmp_path):
    (tmp_path / "stops.csv").write_text("id,x,y\ndepot,0,0\na,3,0\nb,5,0\nc,0,4\n")
    study = 'instances = [{ files = "stops.csv", vehicles = 2 }]\nconfigs = [{ algorithm = "gvns" }]\n'
    (tmp_path / "study.toml").write_text(study)
    cmtrp.run(tmp_path / "study.toml", tmp_path / "out")
    zipfile.ZipFile(cmtrp.bundle(tmp_path / "out", tmp_path / "a.zip")).extractall(tmp_path / "far")
    found = cmtrp.verify(tmp_path / "far", rerun=1)
    assert (found.verified, found.records, found.repeated, found.lacks) == (True, 1, 1, [])
    assert found.trusted == ["the recorded times, messages, builds and machines"]
    manifest = tmp_path / "far/manifest.json"
    manifest.write_text(manifest.read_text().replace('"seed": 1', '"seed": 2'))
    assert any("its seed is" in fault for fault in cmtrp.verify(tmp_path / "far").faults)
