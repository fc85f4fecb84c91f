"""The page in a real browser, against `infillnet serve`."""

import re
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

import infillnet
from tests.helpers import EXAMPLES
from tests.web.browsing import IN_A_BROWSER, START, click_panel, expect_peak, fill, open_frame, shown_kn

pytestmark = IN_A_BROWSER


def drop(page, **files):
    make = """files => {
        const dropped = new DataTransfer();
        for (const [name, text] of Object.entries(files)) dropped.items.add(new File([text], `${name}.csv`));
        return dropped;
    }"""
    page.dispatch_event("#drop", "drop", {"dataTransfer": page.evaluate_handle(make, files)})


def test_results_and_drawing_follow_the_inputs(page):
    expect(page.locator("#first_failure b")).to_have_text(shown_kn(START, "strut"))
    expect(page.locator("#first_failure")).to_contain_text("% of the peak")
    expect(page.locator("#drawing .strut")).to_have_count(9)
    fill(page, bays="2")
    page.select_option("[name=masonry]", "hollow-clay-weak")
    expect_peak(page, bays=2, masonry="hollow-clay-weak")
    for shape, count in {
        "#drawing .strut": 6,
        "#drawing .failing": 1,
        "#curve .reached": 1,
        "#curve .limit": 3,
    }.items():
        expect(page.locator(shape)).to_have_count(count)
    expect(page.locator("[name=infill_thickness_mm]")).to_have_attribute("placeholder", "80")


def test_any_frame_is_analysed_and_one_outside_a_method_says_so(page):
    fill(page, storeys="9")
    expect_peak(page, storeys=9)
    expect(page.locator("#peak .alert")).to_be_hidden()
    points = infillnet.analyze(START | {"storeys": 9}, "pushover", curves=True).curve_shear_kn[0]
    assert len(page.locator("#curve .beyond").get_attribute("points").split()) == len(points) > 30
    expect(page.locator("#drawing .limiting")).to_have_count(1)
    expect(page.locator("#marks")).to_contain_text(
        re.compile(r"Violet: near collapse comes by .* storey \d, column \d")
    )
    page.check("[name=open_ground_storey]")
    expect(page.locator("#first_failure")).to_contain_text("takes only a regular frame")


def test_panels_storeys_and_bays_are_edited_in_the_drawing(page):
    fill(page, column_steel_mm2="8x18")
    expect_peak(page, column_steel_mm2="8d18")
    click_panel(page, 1, 2)
    page.get_by_label("Empty").check()
    page.fill("[data-entry-of=bay_length_mm]", "3 m")
    click_panel(page, 3, 1)
    page.get_by_label("With an opening").check()
    page.fill("#opening", "25 %")
    page.fill("[data-entry-of=column_steel_mm2]", "4x16; 6x16; 6x16; 4x16")
    changes = {"bay_length_mm": [4500, 3000, 4500], "opening_ratio": [0, 0, [0.25, 0, 0]]}
    changes["column_steel_mm2"] = ["8d18", "8d18", ["4d16", "6d16", "6d16", "4d16"]]
    expect_peak(page, **changes, infill_thickness_mm=[[240, 0, 240], 240, 240])
    expect(page.locator("[name=column_steel_mm2]")).to_have_value("8x18; 8x18; [4x16; 6x16; 6x16; 4x16]")
    page.select_option("[name=masonry]", "hollow-clay-weak")
    expect_peak(page, **changes, masonry="hollow-clay-weak", infill_thickness_mm=[[80, 0, 80], 80, 80])


def test_a_bare_frame_takes_one_wall(page):
    page.select_option("[name=masonry]", label="no infill")
    expect_peak(page, masonry="no-wall")
    click_panel(page, 1, 1)
    page.get_by_label("Solid").check()
    expect_peak(page, infill_thickness_mm=[[240, 0, 0], 0, 0])


def test_the_address_holds_the_frame_through_reload_back_and_a_link(page):
    fill(page, storeys="2")
    click_panel(page, 1, 1)
    page.get_by_label("Empty").check()
    edited = {"storeys": 2, "infill_thickness_mm": [[0, 240, 240], 240]}
    expect_peak(page, **edited)
    link = page.url
    page.reload()
    expect_peak(page, **edited)
    page.go_back()
    expect_peak(page, storeys=2)
    page.goto(link.partition("?")[0] + "openapi.json")
    page.go_back()
    expect_peak(page, storeys=2)
    expect(page.locator("[name=storeys]")).to_have_value("2")
    page.go_back()
    expect_peak(page)
    expect(page.locator("[name=storeys]")).to_have_value("3")
    page.goto(link)
    expect_peak(page, **edited)


def test_while_a_request_hangs_the_result_is_marked_as_old(page):
    held = []
    page.route("**/api/form", lambda route: held.append(route))
    with page.expect_request("**/api/form"):
        fill(page, bays="1")
    expect(page.locator("#old")).to_be_visible()
    expect(page.locator("#cards")).to_have_css("opacity", "0.35")
    held[0].continue_()
    expect_peak(page, bays=1)


def test_a_kept_frame_stands_beside_the_form_and_survives_a_reload(page):
    page.click("#keep")
    fill(page, bays="1")
    expect_peak(page, bays=1)  # a reload in the same instant can overtake the new address on its way to the browser
    page.reload()
    expect_peak(page, bays=1)
    expect(page.locator("#kept b")).to_have_text(shown_kn(START))
    expect(page.locator("#kept")).to_contain_text("Bays: 3")
    expect(page.locator("#curve .kept")).to_have_count(1)
    page.click("#swap")
    expect_peak(page)
    expect(page.locator("#kept b")).to_have_text(shown_kn(START | {"bays": 1}))
    fill(page, opening_ratio="0.2")  # so that only the kept frame has a first failure
    expect(page.locator("#kept")).to_contain_text("The kept one has Bays: 1; Opening / panel area: 0.")


def test_an_error_stands_at_its_field_takes_the_numbers_away_and_stays_text(page):
    fill(page, bays="2,5", bay_length_mm="<img src=x>")
    expect(page.locator("#error-bay_length_mm")).to_contain_text("Bay length is '<img src=x>'")
    expect(page.locator("#error-bays")).to_contain_text("Bays is 2.5")
    expect(page.locator("#cards")).to_be_hidden()
    expect(page.locator("#problem")).to_be_in_viewport()


def test_a_large_frame_prints_on_one_page_with_its_values_and_has_a_sheet(page):
    fill(page, bays="8", storeys="8", column_depth_mm="600; 600; 550; 500; 450; 400; 350; 300", masonry_fk_mpa="3")
    expect(page.locator("#drawing .strut")).to_have_count(64)
    expect(page.locator("#old")).to_be_hidden()
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
    page.emulate_media(media="print")
    expect(page.locator("#frame")).to_be_hidden()
    for text in ("[600; 600; 550; 500; 450; 400; 350; 300] mm", "hollow-clay-medium", "904 mm²/m (section)"):
        expect(page.locator("#used").get_by_text(text)).to_be_visible()
    peak_kn = float(page.inner_text("#peak .figure").removesuffix(" kN"))
    with page.expect_popup() as sheet:
        page.click("#peak-sheet")
    assert float(sheet.value.inner_text(".result b").removesuffix(" kN")) == pytest.approx(peak_kn, rel=0.005)


def test_each_dropped_spreadsheet_comes_back_under_its_own_label(page):
    with page.expect_download() as download:
        page.click("text=regular frames")
    template = download.value.path().read_text()
    with page.expect_download() as download:
        drop(page, mine=template + "bad,0\n", empty="")
    assert download.value.suggested_filename == "mine-results.csv"
    expected = infillnet.predict(EXAMPLES / "frames.csv", "pushover").capacity_kn.tolist()
    assert pd.read_csv(download.value.path()).capacity_kn.tolist()[:3] == pytest.approx(expected)
    lines = page.locator("#upload li")
    expect(lines.last).to_contain_text("empty.csv was not calculated: the file is empty")
    expect(lines.last).to_be_in_viewport()
    page.select_option("#model", "strut")
    expect(lines.first).to_contain_text("has the peak loads of mine.csv: 1 of 4 rows could not be calculated")
    expect(lines.first).to_contain_text("Note: from default: cover_mm = 30")


def test_a_workbook_with_two_tables_asks_for_its_sheet(page):
    with pd.ExcelWriter("two.xlsx") as workbook:
        for sheet, bays in (("draft", 1), ("final", 2)):
            pd.DataFrame([START | {"bays": bays}]).to_excel(workbook, sheet_name=sheet, index=False)
    page.set_input_files("#file", Path("two.xlsx").resolve())
    with page.expect_download() as download:
        page.get_by_role("button", name="final").click()
    assert pd.read_excel(download.value.path(), engine="openpyxl").bays.tolist() == [2]
    expect(page.locator("#upload li")).to_contain_text("two.xlsx, sheet final: 1 row calculated")


def test_the_band_and_the_texts_name_the_failing_storey(page):
    changes = {"stirrups_mm2_per_m": "6@250", "infill_thickness_mm": "240; [0; 240; 240]; 240"}
    changes["opening_ratio"] = "[0; 0.3; 0]; 0; 0"
    row = infillnet.analyze([START | changes], "pushover").iloc[0]
    assert (row.failing_storey, row.critical_storey) == (1, 2)
    open_frame(page, **changes)
    expect(page.locator("#peak h2")).to_contain_text("if no column fails in shear")
    expect(page.locator("dt:text('Failing storey') + dd")).to_have_text("1")
    expect(page.locator("#marks")).to_contain_text("Yellow: storey 1, which fails.")
    assert set(re.findall(r"storey (\d)", re.sub(r"Violet:[^.]*", "", page.inner_text("#marks")))) == {"1"}
    ground = page.locator(".panel").first
    middle = float(ground.get_attribute("y")) + float(ground.get_attribute("height")) / 2
    assert float(page.get_attribute("#drawing .failing", "y1")) == pytest.approx(middle, abs=0.2)


def test_a_word_for_nothing_is_an_error_at_its_field(page):
    texts = {"bays": "NaN", "opening_ratio": "n/a", "floor_load_kn_per_m": "-", "cover_mm": "null"}
    fill(page, **texts)
    for name in texts:
        expect(page.locator(f"#error-{name}")).to_be_visible()
    expect(page.locator("#cards")).to_be_hidden()


def test_an_address_without_a_gravity_load_asks_for_it(page):
    open_frame(page, floor_load_kn_per_m="")
    expect(page.locator("#error-floor_load_kn_per_m")).to_contain_text("What gravity load does the frame carry?")
    fill(page, column_load_kn="300")
    expect_peak(page, floor_load_kn_per_m=0, column_load_kn=300)


def test_what_the_form_cannot_show_of_an_address_is_asked_about(page):
    open_frame(page)
    address = page.url
    for stray, question in {
        "opening=0.3": "names 'opening'",
        "open_ground_storey=maybe": "neither true nor false",
        "bays=4": "“Bays” twice, as '3' and as '4'",
    }.items():
        page.goto(f"{address}&{stray}")
        expect(page.locator("#problem")).to_contain_text(question)
        expect(page.locator("#cards")).to_be_hidden()
    page.get_by_role("button", name="Go on with the form").click()
    expect_peak(page)
    assert "bays=4" not in page.url


def test_the_page_its_editor_and_the_sheets_fit_a_phone(page):
    widest = """() => Math.max(...[...document.querySelectorAll("html, form, fieldset, table")]
        .map((each) => each.getBoundingClientRect().left + each.scrollWidth))"""
    page.set_viewport_size({"width": 360, "height": 740})
    open_frame(page, bays=9)
    sheets = page.eval_on_selector_all("#actions a", "links => links.map((link) => link.href)")
    click_panel(page, 1, 1)
    page.get_by_label("With an opening").check()
    assert page.evaluate(widest) <= 360
    page.set_viewport_size({"width": 390, "height": 740})
    for sheet in sheets:
        assert page.goto(sheet).ok and page.evaluate(widest) <= 390
