import random
import stat
import struct
import zipfile
from contextlib import suppress

import pytest

from grader.diagnostics import Unusable
from grader.files.archive import ArchiveLimits, is_zip, read_path, unpack, unpack_among
from tests.support.engine.exercises import zipped


def refusal(data, **limits):
    with pytest.raises(Unusable) as raised:
        unpack("work.zip", data, ArchiveLimits(**limits))
    return raised.value.diagnostics[0].message.id


def with_raw_name(raw):
    """zipfile flags any name that is not ASCII as UTF-8, so the bytes are put in afterwards."""
    return zipped({"x" * len(raw): "text"}).replace(b"x" * len(raw), raw)


def test_litter_and_one_wrapping_folder_are_dropped():
    names = ["hw/", "hw/a.c", "hw/src/b.h", "hw/.DS_Store", "hw/._a.c", "hw/.git/HEAD", "__MACOSX/hw/._a.c"]
    assert list(unpack("work.zip", zipped(dict.fromkeys(names, "")))) == ["a.c", "src/b.h"]


def test_only_a_folder_that_wraps_everything_is_dropped():
    assert list(unpack("work.zip", zipped({"a/x": "", "b/y": ""}))) == ["a/x", "b/y"]
    assert list(unpack("work.zip", zipped({"a/b/x": ""}))) == ["b/x"]
    assert list(unpack("work.zip", zipped({"a/x": ""}), unwrap=False)) == ["a/x"]


@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
def test_names_without_the_flag(encoding):
    # The second byte of 乗 in GBK is a backslash.
    assert unpack("work.zip", with_raw_name("作业\\乗法.c".encode(encoding))) == {"乗法.c": b"text"}


@pytest.mark.parametrize("path", ["../a.c", "a/../../b", "/etc/a", "C:\\a.c", "a\nb", "a" * 300])
def test_a_bad_path_is_refused(path):
    assert refusal(zipped({path: ""})) == "archive.bad-path"


def test_limits():
    assert refusal(zipped({str(n): "" for n in range(4)}), files=3) == "archive.too-many-files"
    assert refusal(zipped({"a": "0" * 600, "b": "0" * 600}), size=1000) == "archive.too-large"


def test_a_member_that_understates_its_size_is_not_expanded():
    data = zipped({"a": "0" * 1_000_000}).replace(struct.pack("<I", 1_000_000), struct.pack("<I", 10))
    assert refusal(data) == "archive.damaged"


def test_what_cannot_be_opened_says_why():
    data = bytearray(zipped({"a": "text"}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    assert refusal(bytes(data)) == "archive.encrypted"
    assert refusal(zipped({"a": "text"}, zipfile.ZIP_BZIP2)) == "archive.unusual-method"
    assert refusal(b"not a zip") == refusal(zipped({"a": "text"})[:-10]) == "archive.damaged"


def test_damage_anywhere_gives_the_contents_or_a_message():
    whole, rng = zipped({"a.c": "int x;" * 9, "b/c.h": "int y;"}), random.Random(0)
    for _ in range(1000):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        with suppress(Unusable):
            assert set(unpack("work.zip", bytes(data)).values()) <= {b"int x;" * 9, b"int y;", b""}


def test_symbolic_links_are_left_out(tmp_path):
    link = zipfile.ZipInfo("link.c")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert list(unpack("work.zip", zipped({link: "elsewhere", "a.c": ""}))) == ["a.c"]
    (tmp_path / "secret").write_text("secret")
    (tmp_path / "work").mkdir()
    (tmp_path / "work/a.c").write_text("a")
    (tmp_path / "work/link.c").symlink_to(tmp_path / "secret")
    (tmp_path / "work/up").symlink_to(tmp_path)
    assert read_path(tmp_path / "work") == {"a.c": b"a"}


def test_a_path_may_be_a_file_or_a_zip(tmp_path):
    (tmp_path / "a.c").write_text("a")
    (tmp_path / "work.ZIP").write_bytes(zipped({"hw/a.c": "a"}))
    assert read_path(tmp_path / "a.c") == read_path(tmp_path / "work.ZIP") == {"a.c": b"a"}
    with pytest.raises(Unusable, match="cannot be opened"):
        read_path(tmp_path / "absent")


def test_zips_among_files_share_one_limit():
    files = {"a.zip": zipped({"a": "0" * 600}), "b.zip": zipped({"b": "0" * 600}), "note.txt": b""}
    assert sorted(unpack_among(files)) == ["a", "b", "note.txt"]
    with pytest.raises(Unusable, match="more than"):
        unpack_among(files, ArchiveLimits(size=1000))


def test_a_document_is_no_zip():
    assert [is_zip(name, zipped({"a": ""})) for name in ("a.docx", "a.zip", "upload")] == [False, True, True]
