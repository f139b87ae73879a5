import pytest

from riskcore.analysis.result import Analysis
from riskcore.formats.files import read_files
from riskcore.methods.human_factors import model
from riskcore.study.errors import StudyError
from riskcore.study.human_factors.taxonomies import MARITIME, STANDARD
from tests.builders import tree


def test_the_taxonomies():
    assert [len({entry.level for entry in own}) for own in (STANDARD, MARITIME)] == [4, 5]
    assert len(STANDARD) == 19


def read(factors, **more):
    return read_files(
        {f"{n}.csv": text.encode() for n, text in {"factors": factors, **more}.items()}, "s"
    ).study


def test_single_accidents_their_pairs_and_a_filter():
    rows = [
        "1,unsafe acts,Slip",
        "1,Organizational influences,Crewing",
        "1,Unsafe acts,Lapse",
        "2,Unsafe acts,slip",
        "2,Organisational influences,Crewing",
        "3,Unsafe acts,Lapse",
    ]
    study = read("\n".join(["accident,level,factor", *rows]), accidents="id,ship age\n1,20\n4,5")
    tally = model.tally(study)
    assert (tally.accidents, tally.levels["Unsafe acts"]) == (4, 4)
    assert [(a[2], b[2], count, lift) for a, b, count, lift in tally.pairs] == [
        ("Crewing", "Slip", 2, 2),
        ("Crewing", "Lapse", 1, 1),
    ]
    assert model.tally(study, {"1"}).total == 3


def test_a_factor_becomes_an_event_and_gives_its_level_importance():
    study = tree(T="OR A", A=0.1).but(
        factors=read("level,subcategory,factor,count\nUnsafe acts,Errors,Slip,3").factors
    )
    study = model.as_new_event(study, ("Unsafe acts", "Errors", "Slip"), "T")
    analysis = Analysis(study.but(events=[*study.events[:2], study.events[2].but(probability=0.2)]))
    assert model.importance(analysis) == pytest.approx(
        {("Unsafe acts", ""): 18 / 28, ("Unsafe acts", "Errors"): 18 / 28}
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Unsafe akts,Slip,1", "“Slip” is under the unknown level.*Did you mean Unsafe acts"),
        ("Unsafe acts,Slip,-1", "row 2: The factor “Slip” has the count -1"),
        ("Unsafe acts,Slip,", "“count” is blank"),
    ],
)
def test_bad_factors_are_refused_by_name(row, message):
    with pytest.raises(StudyError, match=message):
        read(f"level,factor,count\n{row}")
