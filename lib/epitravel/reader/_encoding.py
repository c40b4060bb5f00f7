"""Turn the bytes of a text file into UTF-8."""

import codecs
import re

from epitravel.errors import InputError, notify, option

# UTF-32 comes first, because its mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DETECTED = ["cp1252", "gb18030", "utf_16_le", "utf_16_be"]
# Text in these often decodes as one of the above too. They compete so that it is refused.
RIVALS = ["cp1251", "cp932", "cp949"]
NOT_TEXT = "is not a text file or a workbook. Save it as CSV or xlsx."


def to_utf8(data: bytes, file: str, encoding: str | None) -> bytes:
    """Re-encode `data`. A byte-order mark or valid UTF-8 wins over `encoding`."""
    marked = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    if not marked and b"\0" not in data and _decodes(data):
        return data
    encoding = marked or encoding or _detect(data, file)
    try:
        data = data.decode(encoding).encode()
    except LookupError:
        raise InputError(
            f"{file}: {option('encoding', encoding)} is not a known encoding."
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        fix = "Save the file again." if marked else f"Check {option('encoding')}."
        raise InputError(f"{file}, row {line}: the text is not valid {encoding}. {fix}") from None
    if b"\0" in data:  # The parser would cut the cell short there.
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(f"{file} has a NUL character in row {line}, so it {NOT_TEXT}")
    return data


def _option() -> str:
    return option("encoding", "NAME")


def _decodes(data: bytes, encoding: str = "utf-8") -> bool:
    try:
        return data.isascii() or bool(data.decode(encoding))
    except UnicodeDecodeError:
        return False


def _detect(data: bytes, file: str) -> str:
    from charset_normalizer import from_bytes

    if b"\0" in data:
        if not re.search(rb"[\r\n]\x00|\x00[\r\n]", data):  # No line ends as in UTF-16.
            return "latin-1"  # Any byte decodes, and the caller says where the NUL is.
        sample, candidates = data[:4096], DETECTED[2:]
    else:
        # Digits and plain letters look alike in every candidate, and would drown the evidence.
        sample, candidates = b" ".join(_unusual_words(data, file)), DETECTED[:2] + RIVALS
    matches = from_bytes(
        sample, cp_isolation=candidates, preemptive_behaviour=False, enable_fallback=False
    )
    least = min((match.chaos for match in matches), default=0)
    best = [match for match in matches if match.chaos == least and match.encoding in DETECTED]
    if b"\0" in data:
        best = [match for match in best if re.search("[\r\n]", str(match))]
        if not best:
            raise InputError(f"{file} {NOT_TEXT} If it is text, give {_option()}.")
    elif len(best) == 2:
        # Zürich in Windows-1252 is valid GB18030 too, but only with rare characters.
        everyday_chinese = _decodes(sample, "gb2312")
        best = [match for match in best if (match.encoding == "gb18030") == everyday_chinese]
    if len(best) != 1:
        raise InputError(
            f"{file} is not UTF-8, and its encoding cannot be told from its text. Give "
            f"{_option()} (such as cp1252 or gb18030), or save it as UTF-8 or xlsx."
        )
    notify(
        f"{file} is not UTF-8. It was read as {best[0].encoding}, giving {str(best[0])[:40]!r}; "
        f"if that looks wrong, give {_option()}."
    )
    return best[0].encoding


def _unusual_words(data: bytes, file: str) -> list[bytes]:
    """The first distinct words that are not ASCII. Refuses UTF-8 with a few stray bytes."""
    words: dict[bytes, int] = {}
    for row, line in enumerate(data.splitlines(), start=1):
        if not line.isascii():
            for word in re.split(rb'[\t",;]', line):
                if not word.isascii():
                    words.setdefault(word, row)
            if len(words) > 200:
                break
    broken = [row for word, row in words.items() if not _decodes(word)]
    if len(broken) <= len(words) / 2:
        where = f", row {broken[0]}" if broken else ""
        raise InputError(
            f"{file}{where}: the file mixes UTF-8 with another encoding. Retype the accented "
            f"letters and save it as UTF-8, or give {_option()}."
        )
    return list(words)
