import io
from itertools import islice

import orjson
import pytest

import laycan
from laycan.formats import limits, streams
from laycan.formats.documents import Document, parse
from laycan.formats.reading import read_documents, read_uploads
from laycan.formats.results import read_results
from tests.shared.formats.samples import (
    as_csv,
    as_json,
    as_workbook,
    clean,
    content,
    read,
    refusal,
    scenario,
    tables,
)

LINE = orjson.dumps(scenario())


def save(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in files:
        (folder / name).write_bytes(data)
    return folder


def test_a_bad_line_spoils_only_itself_and_is_named_by_its_number():
    first, cut, last = read_uploads([("batch.jsonl", b"\n".join([LINE, b"", LINE[:50], LINE]))])
    assert [parse(first).name, parse(last).name] == ["batch-1", "batch-4"]
    with pytest.raises(laycan.InputError, match=r"batch\.jsonl, line 3.*cut off"):
        parse(cut)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("block", [64, 101, 4096])
def test_lines_are_whole_wherever_a_block_ends(monkeypatch, encoding, block):
    monkeypatch.setattr(streams, "BLOCK", block)
    names = [f"é{'x' * length}" for length in range(70)]
    text = "".join(orjson.dumps(scenario() | {"name": name}).decode() + "\r\n" for name in names)
    documents = list(read_uploads([("batch.jsonl", text.encode(encoding))]))
    assert [parse(document).name for document in documents] == names
    assert documents[-1].origin == "batch.jsonl, line 70"


def test_a_batch_on_standard_input_is_read_only_as_far_as_it_is_needed(monkeypatch):
    stream = io.BytesIO((LINE + b"\n") * 10_000)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(stream))
    assert len(list(islice(read_documents(["-"]), 3))) == 3
    assert stream.tell() <= streams.BLOCK


@pytest.mark.parametrize("files", [as_json(scenario()), as_workbook(tables())], ids=["json", "workbook"])
def test_the_format_is_told_by_the_content_and_not_the_name(files):
    assert content(read([("fleet.dat", files[0][1])])) == clean()


def test_a_folder_gives_its_inputs_in_order_and_a_folder_of_tables_is_one(tmp_path):
    save(
        tmp_path,
        [("b.json", LINE), ("a.jsonl", LINE + b"\n" + LINE), ("README.md", b"x"), ("~$c.xlsx", b"x")],
    )
    save(tmp_path / "c", as_csv(tables()))
    assert [parse(document).name for document in read_documents([tmp_path])] == ["a-1", "a-2", "b", "c"]


def test_the_csv_files_of_a_folder_may_be_named_one_by_one(tmp_path):
    (document,) = read_documents(sorted(save(tmp_path, as_csv(tables())).iterdir()))
    assert content(parse(document)) == clean()


def test_what_cannot_be_read_is_a_flawed_document_among_the_others(tmp_path):
    (tmp_path / "empty").mkdir()
    save(tmp_path, [("good.json", LINE), ("notes.bin", b"Dear all")])
    names = ["missing.json", "empty", "notes.bin", "x" * 5000, "good.json"]
    missing, empty, unknown, long, good = read_documents(tmp_path / name for name in names)
    assert "no such file" in str(missing.flaws[0])
    assert "holds no input" in str(empty.flaws[0])
    assert "--format" in str(unknown.flaws[0])
    assert long.flaws
    assert not good.flaws


def test_load_takes_only_one_scenario(tmp_path):
    with pytest.raises(laycan.InputError, match="more than one scenario"):
        laycan.load(save(tmp_path, [("two.jsonl", LINE + b"\n" + LINE)]) / "two.jsonl")


@pytest.mark.parametrize("files", [as_json(scenario()), as_csv(tables()), [("spp.txt", b"1 1 " * 50)]])
def test_a_file_past_the_size_limit_is_refused(monkeypatch, files):
    monkeypatch.setattr(limits, "MOST_BYTES", 100)
    assert "larger than the limit" in refusal(files)


def test_an_unknown_reading_option_lists_the_known_ones():
    with pytest.raises(laycan.InputError, match="dmy, mdy or ymd"):
        laycan.load(scenario(), date_order="european")


def test_a_document_is_the_same_after_being_stored():
    documents = list(read_uploads([("a.json", b'{\n"name": "x"\n}'), ("empty.json", b"")]))
    documents.append(Document("n", "o", LINE, warnings=("two\nlines",)))
    assert [Document.unpack(document.pack()) for document in documents] == documents


def test_results_are_read_from_lines_or_from_one_file(tmp_path):
    save(
        tmp_path,
        [
            ("many", b'{"status":"timeout"}\r\n{"status":"failed"}\r\n'),
            ("one", '{\n"status":"timeout"}'.encode("utf-16")),
        ],
    )
    assert [result.status for result in read_results(tmp_path / "many")] == ["timeout", "failed"]
    assert [result.status for result in read_results(tmp_path / "one")] == ["timeout"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (b"", "not a result"),
        (LINE, "not a result"),
        (b'{"status":"good"}', "status: Expected"),
        (b'{"status":"optimal","objective":NaN}', "objective: NaN"),
        (b'{"status":"optimal","schedules":[{"ship":"1"}]}', "calls: Missing"),
    ],
)
def test_a_file_that_is_no_result_is_refused(tmp_path, body, expected):
    with pytest.raises(laycan.InputError, match=expected):
        read_results(save(tmp_path, [("result.json", body)]) / "result.json")
