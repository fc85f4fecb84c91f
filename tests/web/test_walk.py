"""A random walk through the page, on which the drawing, the form, the editor and the address never disagree."""

import random

from tests.web.browsing import IN_A_BROWSER, fill, wait_for_answer

pytestmark = IN_A_BROWSER
WRONG = "oops"
OF_THE_FORM = {
    "infill_thickness_mm": ["", "0", "120"],
    "opening_ratio": ["", "0.1", WRONG],
    "column_width_mm": ["", "300"],
    "masonry_fk_mpa": ["", "3"],
    "ground_storey_height_mm": ["", "3600"],
}
OF_THE_EDITOR = {
    "bay_length_mm": ["3 m", "5000"],
    "storey_height_mm": ["2800", "3400"],
    "column_steel_mm2": ["", "8x16", WRONG],
    "floor_load_kn_per_m": ["0", "30"],
}
SHOWN = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const seen = (selector) => all(selector).filter((each) => each.checkVisibility({ visibilityProperty: true }));
    const state = (field) => [field.value, field.checked, field.placeholder];
    const isCurrent = !document.querySelector("#results.old");
    return {
        form: all("#frame [name]").map(state),
        errors: all("#frame .error:not([hidden])").map((each) => each.textContent),
        texts: seen("#problem, #set-panels, #cards, #marks").map((each) => each.innerText),
        pictures: isCurrent && all("#drawing, #curve").map((each) => each.innerHTML.replace(" chosen", "")),
        editor: isCurrent && seen("#editor input").map(state),
    };
}"""
KINDS = "panels => panels.map((panel) => [panel.ariaLabel, panel.ariaDescription])"


def drawn_panels(page):
    """Each panel's kind by its name, or nothing while the drawing is old."""
    return dict(page.eval_on_selector_all("#results:not(.old) .panel", KINDS))


def chosen_panel(page):
    names = page.eval_on_selector_all("#results:not(.old) .chosen", "panels => panels.map((each) => each.ariaLabel)")
    return names[0] if names else None


def open_a_panel(page, chance):
    panels = drawn_panels(page)
    if panels:
        page.get_by_label(chance.choice(list(panels)), exact=True).dispatch_event("click")
    return panels


def edit_a_field(page, chance):
    name = chance.choice(list(OF_THE_FORM))
    if page.is_enabled(f"[name={name}]"):
        fill(page, **{name: chance.choice(OF_THE_FORM[name])})


def edit_a_panel(page, chance):
    if before := open_a_panel(page, chance):
        kind = chance.choice(["Solid", "With an opening", "Empty"])
        page.get_by_label(kind).check()
        wait_for_answer(page)
        if after := drawn_panels(page):  # a wrong text that waited for a wall may have come into play
            assert after == before | {chosen_panel(page): kind}
        if kind == "With an opening":
            page.fill("#opening", chance.choice(["0.3", "15 %", WRONG]))


def edit_a_storey(page, chance):
    if panels := open_a_panel(page, chance):
        bays = sum(name.startswith("Storey 1,") for name in panels)
        texts = OF_THE_EDITOR | {"column_depth_mm": ["350", "; ".join(["300", *["450"] * bays])]}
        name = chance.choice(list(texts))
        page.fill(f"[data-entry-of={name}]", chance.choice(texts[name]))


def change_a_count(page, chance):
    fill(page, **{chance.choice(["bays", "storeys"]): str(chance.randint(1, 4))})


def change_the_walls(page, chance):
    if chance.random() < 0.3 and page.is_enabled("[name=open_ground_storey]"):
        page.click("[name=open_ground_storey]")
    else:
        page.select_option("[name=masonry]", chance.choice(["no-wall", "hollow-clay-weak", "porotherm-25-38"]))


def go_back(page, _):
    if "?" in page.url:
        page.go_back()


def go_forward(page, _):
    page.go_forward()


def reload(page, _):
    page.reload()


def walk(page, seed, count):
    chance = random.Random(seed)
    steps = [edit_a_field, edit_a_panel, edit_a_storey, change_a_count, change_the_walls, go_back] * 2
    steps += [go_forward, reload]
    fresh = page.context.new_page()
    for number in range(count):
        if number % len(steps) == 0:
            chance.shuffle(steps)
        is_stuck = not drawn_panels(page) and chance.random() < 0.5
        step = go_back if is_stuck else steps[number % len(steps)]
        step(page, chance)
        wait_for_answer(page)
        fresh.goto(page.url)
        wait_for_answer(fresh)
        if chosen := chosen_panel(page):
            fresh.get_by_label(chosen, exact=True).dispatch_event("click")
            assert page.get_by_label(drawn_panels(page)[chosen]).is_checked()
        shown = page.evaluate(SHOWN)
        where = f"after {step.__name__}, step {number}, at {page.url}"
        assert shown == fresh.evaluate(SHOWN), where
        assert all(WRONG in error for error in shown["errors"]), where
        assert shown["pictures"] or shown["errors"], where
    fresh.close()


def test_after_each_step_a_fresh_load_of_the_address_shows_the_same(page):
    walk(page, seed=1, count=16)
