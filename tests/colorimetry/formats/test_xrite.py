from tests.colorimetry.formats.expect import GREEN, GREEN_LAB, clean, joined, lab, read, warnings

HEAD = "[FILE INFO]\nVERSION=2000\n[CUSTOMER]\nNAME=Not a standard\n"


def measurement(*angles):
    return "[MEASUREMENT]\nINST=M\n" + "".join(f"ANGL={each} {joined(GREEN)}\n" for each in angles)


def described(text):
    records = clean(text)
    assert all(lab(each) == GREEN_LAB for each in records)
    return [(each.role, each.name, each.standard, str(each.reading.conditions)) for each in records]


def test_mif():
    text = f"{HEAD}[STANDARD]\nNAME=Leaf\n{measurement('In', 'Ex')}"
    assert described(f"{text}[SAMPLE]\nNAME=Leaf\nLOT=7\n{measurement(45)}") == [
        ("standard", "Leaf", "", "d/8 SCI"),
        ("standard", "Leaf", "", "d/8 SCE"),
        ("batch", "7", "Leaf", "45/0"),
    ]


def test_the_angles_of_a_metallic_are_kept_apart():
    text = f"{HEAD}[STANDARD]\nNAME=Silver\n{measurement(15, 45)}"
    assert [each[3] for each in described(text)] == ["angle 15", "angle 45"]


def test_a_short_spectrum_is_refused():
    text = f"{HEAD}[STANDARD]\nNAME=Leaf\n[MEASUREMENT]\nANGL=45 {joined(GREEN[:30])}"
    assert "has 30 values" in read(text).refused[0].message


SPECTRA = "".join(f"REFL={mode}`{joined(GREEN, '`')}`\n" for mode in (0, 1))
XTF = f"{HEAD}[STANDARD]\nSTD=Leaf`Original`1`\n{SPECTRA}[SAMPLE]\n{SPECTRA}"


def test_xtf():
    assert described(XTF)[1:3] == [
        ("standard", "Leaf", "", "d/8 SCE"),
        ("batch", "", "Leaf", "d/8 SCI"),
    ]
    assert "taken as SCI" in warnings(XTF)


def test_an_unnamed_samples_two_spectra_are_one_batch(run):
    assert len(run("compare", XTF.encode(), "--json").json["results"]) == 1
