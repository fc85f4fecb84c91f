"""The drawing's editor in a real browser."""

from playwright.sync_api import expect

from tests.web.browsing import IN_A_BROWSER, click_panel, expect_peak, fill, open_frame, panel, wait_for_answer

pytestmark = IN_A_BROWSER


def test_a_wrong_opening_is_an_error_there_also_after_a_reload(page):
    click_panel(page, 2, 1)
    page.get_by_label("With an opening").check()
    page.fill("#opening", "25")
    expect(page.locator("#opening-error")).to_contain_text("the opening is '25'")
    expect(page.locator("#old")).to_be_visible()
    expect(page.locator("#peak .figure")).to_be_hidden()
    page.reload()
    page.get_by_role("button", name="the opening in storey 2, bay 1").click()
    expect(page.locator("#opening")).to_be_focused()
    expect(page.locator("#opening")).to_have_value("25")
    page.fill("#opening", "25 %")
    expect_peak(page, opening_ratio=[0, [0.25, 0, 0], 0])


def test_lists_grow_and_shrink_with_the_counts(page):
    open_frame(page, bay_length_mm="[4500,3000,4000]", beam_depth_mm="[[300, 300, 400]]")
    click_panel(page, 2, 1)
    page.fill("[data-entry-of=column_depth_mm]", "350; 400; 400; 300")
    for count in ("", "1", "4"):  # as one may type it
        fill(page, storeys=count)
    fill(page, bays="4")
    depths = [400, [350, 400, 400, 300, 300], 400, 400]
    grown = {"bay_length_mm": [4500, 3000, 4000, 4000], "beam_depth_mm": [[300, 300, 400, 400]]}
    expect_peak(page, storeys=4, bays=4, column_depth_mm=depths, **grown)
    fill(page, storeys="2", bays="1")
    expect_peak(page, storeys=2, bays=1, column_depth_mm=[400, [350, 400]])
    expect(page.locator("[name=column_depth_mm]")).to_have_value("400; [350; 400]")


def test_a_bare_frame_with_one_wall_stays_bare_as_it_grows_and_after_a_reset(page):
    open_frame(page, infill_thickness_mm=0)
    click_panel(page, 1, 2)
    page.get_by_label("Solid").check()
    fill(page, storeys="4")
    expect_peak(page, storeys=4, infill_thickness_mm=[[0, 240, 0], 0, 0, 0])
    expect(page.locator("[name=infill_thickness_mm]")).to_have_value("")
    page.get_by_role("button", name="Reset the panels").click()
    expect_peak(page, storeys=4, masonry="no-wall")


def test_drawn_panels_return_after_no_infill_and_after_an_open_ground_storey(page):
    open_frame(page, panels="1-1:0.3 2-2:empty", infill_thickness_mm=120)
    page.select_option("[name=masonry]", label="no infill")
    expect_peak(page, masonry="no-wall")
    expect(page.locator("[name=infill_thickness_mm]")).to_be_disabled()
    page.select_option("[name=masonry]", "hollow-clay-weak")
    page.check("[name=open_ground_storey]")
    drawn = {"masonry": "hollow-clay-weak", "infill_thickness_mm": [120, [120, 0, 120], 120]}
    expect_peak(page, **drawn, open_ground_storey=True)
    page.uncheck("[name=open_ground_storey]")
    expect_peak(page, **drawn, opening_ratio=[[0.3, 0, 0], 0, 0])


def test_a_ground_storey_with_a_drawn_wall_is_not_called_open(page):
    open_frame(page, open_ground_storey="true", panels="1-2:solid")
    expect(page.locator("[name=open_ground_storey]")).not_to_be_checked()
    expect_peak(page, infill_thickness_mm=[[0, 240, 0], 240, 240])


def test_the_open_editor_follows_back_and_forward_even_in_the_field_with_the_focus(page):
    click_panel(page, 1, 1)
    page.get_by_label("Empty").check()
    height = page.locator("[data-entry-of=storey_height_mm]")
    height.fill("3600")
    page.go_back()
    expect(height).to_have_value("3000")
    page.go_back()
    expect(page.get_by_label("Solid")).to_be_checked()
    page.go_forward()
    expect(page.get_by_label("Empty")).to_be_checked()


def test_the_editor_works_by_keyboard_and_gives_the_focus_back(page):
    for closing in ("Escape", "Close"):
        panel(page, 2, 2).press("Enter")
        expect(page.locator("[name=kind]:checked")).to_be_focused()
        page.keyboard.press("ArrowRight")
        wait_for_answer(page)
        if closing == "Close":
            page.keyboard.press("Shift+Tab")
        page.keyboard.press("Enter" if closing == "Close" else "Escape")
        expect(page.locator("#editor")).to_be_hidden()
        expect(panel(page, 2, 2)).to_be_focused()
    expect_peak(page, infill_thickness_mm=[240, [240, 0, 240], 240])
