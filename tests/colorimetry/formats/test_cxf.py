import pytest
from pytest import approx

from colorimetry.errors import BadInput
from colorimetry.illuminants import Viewing
from tests.colorimetry.formats.expect import (
    FRACTIONS,
    GREEN_LAB,
    asks,
    clean,
    green,
    joined,
    lab,
    read,
    warnings,
)
from tests.files import NM, bump

RANGE = '<WavelengthRange StartWL="400" Increment="10"/>'
D50 = "<TristimulusSpec><Illuminant>D50</Illuminant><Observer>2_Degree</Observer></TristimulusSpec>"
LAB = '<ColorCIELab ColorSpecification="s"><L>50</L><A>1.5</A><B>-2</B></ColorCIELab>'


def spectrum(values=FRACTIONS, attributes='ColorSpecification="s"'):
    return f"<ReflectanceSpectrum {attributes}>{joined(values)}</ReflectanceSpectrum>"


def entry(values, name="Leaf", kind="Target", more=""):
    head = f'<Object ObjectType="{kind}" Name="{name}" Id="{name}">'
    return f"{head}<ColorValues>{values}</ColorValues>{more}</Object>"


def cxf(objects, custom="", **specifications):
    listed = "".join(
        f'<ColorSpecification Id="{name}">{text}</ColorSpecification>'
        for name, text in (specifications or {"s": RANGE}).items()
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<CxF xmlns="urn:made-up"><Resources>'
        f"<ObjectCollection>{objects}</ObjectCollection>"
        f"<ColorSpecificationCollection>{listed}</ColorSpecificationCollection>"
        f"</Resources>{custom}</CxF>"
    )


PLAIN = cxf(entry(spectrum()))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("<", "<q:")
        .replace("<q:/", "</q:")
        .replace("<q:?", "<?")
        .replace("xmlns", "xmlns:q"),
        PLAIN.replace("Color", "Colour"),
        PLAIN.replace("0.", "0,"),
        PLAIN.encode("utf-16"),
        cxf(
            entry(spectrum(attributes='StartWL="400" ColorSpecification="s"')),
            s=RANGE.replace("400", "380"),
        ),
    ],
    ids=["plain", "prefix", "spelling", "commas", "utf-16", "own start"],
)
def test_dialects(text):
    assert green(text).name == "Leaf"


def test_a_declared_code_page():
    text = PLAIN.replace("UTF-8", "ISO-8859-9").replace("Leaf", "Yeşil")
    assert green(text.encode("iso8859-9")).name == "Yeşil"


def test_a_dangling_reference():
    text = PLAIN.replace('Id="s"', 'Id="other"')
    green(text)
    assert "start at 400 nm, in steps of 10 nm" in warnings(text)
    longer = cxf(entry(spectrum([*FRACTIONS, 0.05, 0.05])), other=RANGE)
    assert "wavelengths are not stated" in read(longer).refused[0].message


def test_the_specification():
    more = (
        "<SphereGeometry>Specular_Excluded</SphereGeometry><BandpassCorrected>false"
        "</BandpassCorrected><Model>M</Model><SerialNumber>9</SerialNumber>"
    )
    [record] = clean(cxf(entry(spectrum()), s=RANGE + more))
    assert (str(record.reading.conditions), str(record.reading.instrument)) == ("d/8 SCE", "M #9")
    assert (record.colour.bandpass, record.states_bandpass) == ("uncorrected", True)


def test_one_object_under_m0_and_m2():
    both = spectrum(attributes='ColorSpecification="a"') + spectrum(
        attributes='ColorSpecification="b"'
    )
    lamp = RANGE + "<DeviceIllumination>{}</DeviceIllumination>"
    records = clean(
        cxf(entry(both), a=lamp.format("M0_Incandescent"), b=lamp.format("M2_UVExcluded"))
    )
    assert [each.reading.conditions.uv for each in records] == ["M0", "M2"]


def test_lab_and_xyz_belong_to_their_specification():
    xyz = '<ColorCIEXYZ ColorSpecification="s"><X>96.422</X><Y>100</Y><Z>82.521</Z></ColorCIEXYZ>'
    records = clean(cxf(entry(LAB) + entry(xyz, "White"), s=D50))
    assert [lab(each, Viewing("D50", 2)) for each in records] == [[50, 1.5, -2], [100, 0, 0]]
    assert asks(cxf(entry(LAB))) == ["illuminant", "observer"]


def test_entries_with_no_colour_are_skipped_aloud():
    rgb = entry("<ColorSRGB><R>1</R><G>2</G><B>3</B></ColorSRGB>", "Screen")
    green(cxf(rgb + entry(spectrum())))
    assert "were skipped: 1" in warnings(cxf(rgb + entry(spectrum())))
    with pytest.raises(BadInput, match="Nothing in this CxF"):
        read(cxf(rgb))


def test_uneven_wavelengths():
    uneven = [400, 404, *range(411, 700, 7), 700]
    points = zip(uneven, bump(wavelengths=uneven), strict=True)
    listed = "".join(
        f'<SpectralPoint WL="{nm}">{value / 100}</SpectralPoint>' for nm, value in points
    )
    [record] = clean(cxf(entry(f"<CustomSpectrum>{listed}</CustomSpectrum>")))
    assert lab(record) == approx(GREEN_LAB, abs=0.02)


def test_a_range_that_ends_at_680_is_read_with_a_warning():
    text = cxf(entry(spectrum([0.05, 0.05, *FRACTIONS[:-2]])), s=RANGE.replace("400", "380"))
    assert lab(clean(text)[0]) == approx(GREEN_LAB, abs=0.02)
    assert "stop short of 700" in warnings(text)


def test_a_trial_points_at_its_standard():
    link = '<ColorDifferenceValues><DeltaCIELab StandardRef="Leaf"/></ColorDifferenceValues>'
    records = clean(
        cxf(entry(spectrum(), kind="Standard") + entry(spectrum(), "Dip", "Trial", link))
    )
    assert [(each.role, each.standard) for each in records] == [("standard", ""), ("batch", "Leaf")]


def test_in_x4_the_standard_is_the_solid_on_the_substrate():
    patches = "".join(
        spectrum(attributes=f'Name="{name}" ColorSpecification="s"') for name in "abc"
    )
    patch = '<Measurement TintLevel="{}" ReflectanceSpectrumNameRef="{}"/>'.format
    ink = (
        '<SpotInkCharacterisation SpotInkName="Ink" ObjectRef="Leaf">'
        f'<MeasurementSet Background="Substrate">{patch(50, "a")}{patch(100, "b")}</MeasurementSet>'
        f'<MeasurementSet Background="ProcessBlack">{patch(100, "c")}</MeasurementSet>'
        "</SpotInkCharacterisation>"
    )
    assert [(each.name, each.role) for each in clean(cxf(entry(patches), ink))] == [
        ("Ink 50 % Substrate", "batch"),
        ("Ink", "standard"),
        ("Ink 100 % ProcessBlack", "batch"),
    ]


def cxf1(dtd):
    values = "".join(f'<Value Name="{nm}">{v}</Value>' for nm, v in zip(NM, FRACTIONS, strict=True))
    return (
        f"<!DOCTYPE CXF {dtd}><CXF><Name>Set</Name><SampleSet><Sample><Name>Leaf"
        f"</Name><SampleAttribute><Spectrum>{values}</Spectrum></SampleAttribute></Sample>"
        "</SampleSet></CXF>"
    )


def test_cxf1_with_its_dtd():
    assert green(cxf1("[<!ELEMENT CXF ANY>]")).name == "Leaf"


def test_entities_are_never_expanded_or_fetched(tmp_path):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY a "secret">')
    for dtd in ('[<!ENTITY a "aaaa">]', f'[<!ENTITY a SYSTEM "{outside.as_uri()}">]'):
        with pytest.raises(BadInput, match="uses XML entities"):
            read(cxf1(dtd).replace("Leaf", "&a;"))
    with pytest.raises(BadInput):
        read(cxf1(f'SYSTEM "{outside.as_uri()}"').replace("Leaf", "&a;"))


def test_a_file_cut_short():
    with pytest.raises(BadInput, match="cut short at line 2"):
        read(PLAIN[:-40])
