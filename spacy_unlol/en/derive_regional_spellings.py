"""Rebuild the table of American and British spellings in `data/` from SCOWL's lists of each dialect.

python -m spacy_unlol.en.derive_regional_spellings SCOWL_FOLDER
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from . import REGIONAL_SPELLINGS
from .derive import write_rows

LARGEST_PAIRED_SIZE = 60
# British letters and their American counterparts. They only pair up words that the lists have.
LETTER_CHANGES = (
    "our:or is:iz ys:yz re:er red:ered ring:ering ll:l l:ll ae:e oe:e nce:nse nci:nsi ogue:og ogue:oge ogui:ogi "
    "mme:m oul:ol oeuvre:euver oeuvri:euveri grey:gray tyre:tire pyj:paj scep:skep cos:coz plough:plow "
    "gement:gment geing:ging ctis:ctic cheque:check kerb:curb storey:story storeys:stories inium:inum "
    "ellery:elry aerop:airp moust:must sulph:sulf artef:artif ette:et iality:ialty ialities:ialties "
    "oeuvra:euvera keab:kab veab:vab leab:lab zeab:zab pp:p tt:t liquori:licori baulk:balk llusc:llusk draughty:drafty"
)
# Words that the lists and the letters would pair with another word, not with another spelling.
UNPAIRED = (
    "cardie costumier ecus fayer mantes maters matt matts novene patine prise prises snowshed trabecule"
)


def _listed(scowl: Path, dialect: str) -> dict[str, int]:
    """Each word of a dialect's lists, with its size."""
    files = ((file, int(file.suffix[1:])) for file in sorted(scowl.glob(f"{dialect}-words.*"), reverse=True))
    return {
        word: size
        for file, size in files
        for word in file.read_text("utf8").split()
        if size <= LARGEST_PAIRED_SIZE and re.fullmatch("[a-z]+", word) and word not in UNPAIRED.split()
    }


def _respelled(word: str) -> Iterator[str]:
    for british, american in (change.split(":") for change in LETTER_CHANGES.split()):
        for match in re.finditer(british, word):
            yield word[: match.start()] + american + word[match.end() :]


def regional_rows(scowl: Path) -> list[str]:
    """Rows of a dialect, a spelling that it does not use, and its own spelling of that word.

    A spelling that both dialects have is never replaced: only its sense tells whether `tire` is `tyre` in Britain.
    """
    shared, american, british = (_listed(scowl, dialect) for dialect in ("english", "american", "british"))
    sizes = american | british | shared
    only_american = american.keys() - british.keys() - shared.keys()
    only_british = british.keys() - american.keys() - shared.keys()
    rows = {}
    for word in sorted(only_british | shared.keys()):
        once = sorted(_respelled(word))
        twice = sorted(far for near in once for far in _respelled(near)) if word in only_british else []
        # SCOWL gives a word's spellings one size, which tells them from words that only look alike.
        alike = [other for other in (*once, *twice) if sizes.get(other) == sizes[word]]
        partners = [other for other in alike if other in only_american]
        if partners and (word in only_british or ("british", partners[0]) not in rows):
            rows["british", partners[0]] = word
        if word in only_british and (partners := partners or [other for other in alike if other in shared]):
            rows["american", word] = partners[0]
    return [f"{dialect}\t{written}\t{form}" for (dialect, written), form in sorted(rows.items())]


if __name__ == "__main__":
    write_rows(REGIONAL_SPELLINGS, regional_rows(Path(sys.argv[1])))
