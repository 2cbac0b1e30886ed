"""What a file's bytes seem to be: which binary format, or text in which encoding."""

import codecs
import re

from ..errors import UnlolError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_EXPORT = "Save it as CSV or plain text first."
_UNPACK = "Unpack it first."
_CHECK = "Check the path."
_BINARY_FORMATS = {
    rb"PAR1[\x15\x00]": ("a Parquet file", "Parquet is read only as a named, uncompressed file of messages."),
    rb"PK\x03\x04|PK\x05\x06": (
        "a zip file or workbook",
        f"{_EXPORT} An Excel workbook needs a name in .xlsx.",
    ),
    rb"\xd0\xcf\x11\xe0": ("an .xls workbook", "Save it as .xlsx or CSV first."),
    rb"%PDF-": ("a PDF", _EXPORT),
    rb"SQLite format 3\0": ("an SQLite database", _EXPORT),
    rb"ARROW1\0|FEA1\0|\xff\xff\xff\xff..\0\0": ("an Arrow or Feather file", _EXPORT),
    rb"Obj\x01": ("an Avro file", _EXPORT),
    rb"ORC[\0-\x08\x11]": ("an ORC file", _EXPORT),
    rb"\x89HDF": ("an HDF5 file", _EXPORT),
    rb"\x93NUMPY": ("a NumPy array", _EXPORT),
    rb"\x80[\x02-\x05]": ("a Python pickle", _EXPORT),
    rb"x\x9c.{0,20}[\0-\x08]": ("zlib data, such as a spaCy DocBin", _EXPORT),
    rb".{257}ustar(?:\0|  \0)": ("a tar archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7-Zip or RAR archive", _UNPACK),
    rb"\x04\"M\x18": ("an LZ4 file", _UNPACK),
    rb"\x1f\x8b|\xfd7zXZ|\(\xb5/\xfd|BZh\d1AY&SY": ("compressed twice", _UNPACK),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": ("an image", _CHECK),
    rb"RIFF....(?:WAVE|AVI |WEBP)|\0\0..ftyp|OggS\0|ID3[\x02-\x04]|fLaC\0": ("a media file", _CHECK),
    rb"\x7fELF|MZ\x90\0": ("a program", _CHECK),
}
# The control characters that neither terminals, chat clients nor delimiters use.
_NOT_TEXT = re.compile("[\0\x04-\x06\x0e\x10-\x15\x17-\x19\x1c]")
_NARROW_START = re.compile(rb"[^\0\n]*[A-Za-z ]{3}[^\0\n]*\n")
_WIDE_AFTER_NARROW = re.compile(rb"[^\0]+\n(?:\xff\xfe)?(?:[ -~]\0){3}")
_NOT_TEXT_SHARE = 0.02  # random bytes have three times as many
_CODE_PAGES = [
    *(f"cp{number}" for number in (*range(1250, 1259), 874, 866, 932, 949)),
    *("koi8_r", "euc_jp", "gb18030", "big5", "mac_roman"),
]


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark or a pattern of zeros shows."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if _NARROW_START.match(head):  # the zeros come from a part that was appended
        return None
    zeros = [head[i::4].count(0) for i in range(4)]
    if len(head) >= 8 and min(zeros[1:3]) > len(head) // 5 and abs(zeros[0] - zeros[3]) > len(head) // 8:
        return "utf-32-be" if zeros[0] > zeros[3] else "utf-32-le"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if abs(even - odd) > max(len(head) // 4, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def refuse_binary(head: bytes, encoding: str | None, name: str) -> None:
    """Raise UnlolError, saying what the file seems to be, unless it begins as text does."""
    for magic, (kind, remedy) in _BINARY_FORMATS.items():
        if re.match(magic, head, re.S):
            raise UnlolError(f"{name} is {kind}, not text. {remedy}")
    if not encoding and _WIDE_AFTER_NARROW.match(head):  # reading it will name the line
        return
    text = head.decode(encoding or "latin-1", "replace")
    if len(_NOT_TEXT.findall(text)) > max(_NOT_TEXT_SHARE * len(text), 2):
        if (marked := marked_encoding(head[:512])) not in (None, encoding):
            raise UnlolError(
                f"{name} is not {encoding} text. It looks like {marked}: try --encoding {marked}."
            )
        raise UnlolError(
            f"{name} seems to be binary data of an unknown kind, not text. {_EXPORT} "
            "If it is UTF-16 or UTF-32, set --encoding."
        )


def likely_encoding(sample: bytes) -> str | None:
    """The common code page in which the bytes read most like a language."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
