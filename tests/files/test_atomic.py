from pcfg_tool.files.atomic import write_files


def test_writing_to_a_symlink_replaces_its_target_and_keeps_the_link(tmp_path):
    (target := tmp_path / "target").write_text("old")
    (link := tmp_path / "link").symlink_to(target)
    write_files({str(link): b"new"})
    assert link.is_symlink() and target.read_text() == "new"
