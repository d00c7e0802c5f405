"""A planner's loop, in Chromium against `laycan desk`."""

import json
import re
from copy import deepcopy

import httpx
import pytest
from playwright.sync_api import expect

import laycan
from laycan.scenario.generator import generate
from tests.api.desk.driving import DESK, EXAMPLES, Desk
from tests.slow import slow

pytestmark = slow

WORKBOOK = EXAMPLES / "product-tankers.xlsx"


def carriers(plan):
    return {call.cargo: schedule.ship for schedule in plan.schedules for call in schedule.calls}


def a_costly_pin(scenario):
    """A cargo, another ship that can carry it, and the scenario with that pin."""
    best = laycan.solve(scenario, alternatives=20)
    own = carriers(best)
    cargo, ship = next(
        (cargo, ship)
        for plan in best.alternatives
        for cargo, ship in carriers(plan).items()
        if own.get(cargo, ship) != ship
    )
    pinned = deepcopy(scenario)
    next(one for one in pinned["cargoes"] if one["id"] == cargo)["pinned_to"] = ship
    return cargo, ship, pinned


def test_open_mend_solve_pin_compare_save_restart_and_open_again(visit, tmp_path):
    scenario = laycan.load(WORKBOOK).to_dict()
    scenario["cargoes"][1]["quantity"] = 36_500
    cargo, ship, pinned = a_costly_pin(scenario)
    base, dearer = laycan.solve(scenario), laycan.solve(pinned)
    with Desk(tmp_path) as desk:
        planner = visit(desk.address)
        page = planner.page
        planner.drop((WORKBOOK.name, WORKBOOK.read_bytes()))

        planner.type(1, "quantity", "lots")
        expect(planner.cell(1, "quantity")).to_have_attribute("aria-invalid", "true")
        expect(planner.cell(1, "quantity")).to_have_attribute("title", 'Expected a number, but found "lots".')
        planner.type(1, "quantity", "36,500")
        expect(page.locator("[aria-invalid=true]")).to_have_count(0)

        planner.button("Solve").click()
        planner.sees_proved(base)
        expect(page.locator(".map .lines:not(.marked) > g")).to_have_count(len(scenario["ships"]))

        page.locator(f'.carriage[data-cargo="{cargo}"]').drag_to(page.locator(f'[data-ship="{ship}"] .name'))
        planner.sees_proved(dearer)
        expect(page.locator(f'[data-ship="{ship}"] .pinned')).to_have_attribute("data-cargo", cargo)
        shown = planner.figure("Against the base").inner_text().replace("−", "-").replace(",", "")
        assert float(shown) == pytest.approx(dearer.objective - base.objective, abs=0.5)
        planner.tab("Changes")
        expect(page.get_by_role("table", name="Cargoes that moved")).to_contain_text(cargo)
        expect(page.get_by_role("table", name="Ships that changed")).to_contain_text(ship)

        planner.button("Save").click()
        planner.sees("Version 1, saved")
        assert desk.stop().code == 0
        assert not desk.laycan.survivors()

        # While the server is away, an edit is kept, and the plan says that it is older.
        planner.type(0, "quantity", "36000")
        planner.sees("The server cannot be reached")
        planner.sees("Older than the tables")
        desk.start()
        later = deepcopy(pinned)
        later["cargoes"][0]["quantity"] = 36_000
        planner.sees_proved(laycan.solve(later))
        page.reload()
        planner.sees("Version 1, edited")
        assert planner.tables() == later

        colleague = visit(desk.address)
        colleague.page.get_by_role("list", name="Saved scenarios").get_by_text("product-tankers").click()
        colleague.sees_proved(dearer)
        assert colleague.tables() == pinned


def test_what_if(planner):
    page = planner.page
    page.get_by_role("list", name="Examples").get_by_text("desk-fleet").click()
    planner.button("Solve").click()
    best = laycan.solve(DESK, alternatives=2)
    planner.sees_proved(best)
    planner.tab("Left out")
    expect(page.get_by_role("list", name="Cargoes left out")).to_be_visible()
    # After a quick solve the page asks by itself, so the button may go at any moment.
    planner.button("Work out break-even freights").evaluate_all("all => all.forEach(one => one.click())")
    expect(page.locator(".left-out .accent").first).to_contain_text("Break-even")

    planner.tab("What if")
    page.get_by_label("Suez").check()
    planner.sees_proved(laycan.solve(DESK | {"avoid": ["suez"]}))
    planner.button("Undo").click()
    planner.sees_proved(best)

    page.get_by_role("slider").fill("20")
    fuels = [fuel | {"price": fuel["price"] * 1.2} for fuel in DESK["fuels"]]
    planner.sees_proved(laycan.solve(DESK | {"fuels": fuels}))
    planner.tab("Changes")
    planner.button("Back to the base").click()
    planner.sees_proved(best)

    planner.tab("What if")
    for number, other in enumerate(best.alternatives, 2):
        planner.button("The next best plan").click()
        planner.sees(f"Plan {number}, not the best")
        expect(planner.figure("Profit")).to_contain_text(f"{other.objective:,.0f}")
    downloaded = json.loads(planner.download("The plan as JSON").path().read_text())
    assert (downloaded["status"], laycan.verify(DESK, downloaded).faults) == ("feasible", [])
    planner.button("The better plan").click()
    planner.button("The better plan").click()

    page.get_by_label("The date to roll to").fill("2027-04-20")
    planner.button("Roll").click()
    rolled = laycan.roll(DESK, best, to="2027-04-20")
    planner.sees_proved(laycan.solve(rolled))
    assert planner.tables() == rolled.to_dict()


def test_what_is_chosen_in_one_view_is_marked_in_all(planner):
    page = planner.page
    planner.open(DESK)
    planner.button("Solve").click()
    ship = carriers(laycan.solve(DESK))["C03"]
    page.locator('.carriage[data-cargo="C03"]').click()
    expect(page.locator(".line.marked [data-field=id]")).to_have_text(["C03"])
    expect(page.locator(".map .lines.marked title")).to_have_text(ship)
    planner.tab("Estimates")
    expect(page.locator("tr.marked th")).to_have_text(ship)
    planner.tab("Ships")
    planner.cell(0, "capacity").click()
    expect(page.locator("tr.marked th")).to_have_text(DESK["ships"][0]["id"])


def test_a_long_solve_shows_its_plans_outlasts_a_reload_and_keeps_the_best_when_stopped(planner, desk):
    (scenario,) = generate(60, 400, 1, 1, part_loads=1)
    planner.open(scenario)
    planner.button("Solve").click()
    expect(planner.page.locator(".carriage").first).to_be_visible()
    planner.sees(re.compile("^Solving"))
    planner.page.reload()
    planner.button("Stop").click()
    planner.sees("Best found, not proved")
    first = json.loads(planner.download("The plan as JSON").path().read_text())
    assert laycan.verify(scenario, first).faults == []

    # The next solve starts from that plan.
    with planner.page.expect_response("**/v1/batches") as coming:
        planner.button("Solve").click()
    assert coming.value.json()["options"]["start"]["schedules"]
    planner.button("Stop").click()
    planner.sees("Best found, not proved")


def test_a_start_that_the_tables_have_outgrown_does_not_stop_a_solve(visit, desk):
    ship = {"id": "Old", "capacity": 1, "open_port": "A", "open_at": "2027-01-01"}
    ship |= {"laden_cost_per_day": 1, "ballast_cost_per_day": 1}
    cargo = {"id": "old", "quantity": 1, "load_port": "A", "discharge_port": "B", "revenue": 5000}
    cargo |= {"laycan_start": "2027-01-01", "laycan_end": "2027-01-02"}
    scenario = {"ships": [ship], "cargoes": [cargo], "distances": [{"from": "A", "to": "B", "days": 1}]}
    unproved = laycan.solve(scenario).to_dict() | {"status": "feasible"}
    saving = {"name": "Unproved", "scenario": scenario, "result": unproved}
    saved = httpx.post(f"{desk.origin}/v1/scenarios", json=saving, timeout=60, trust_env=False).json()
    planner = visit(f"{desk.address}?scenario={saved['id']}")
    planner.page.get_by_role("button", name="Options").click()
    planner.page.get_by_label("Solve again after each edit").uncheck()
    planner.type(0, "id", "new")
    planner.tab("Ships")
    planner.type(0, "id", "New")
    planner.sees("Older than the tables")
    planner.button("Solve").click()
    planner.sees("Proved best")


def test_the_second_to_save_is_told_and_nothing_is_lost(planner, visit, desk):
    planner.open(DESK | {"name": "Shared"})
    planner.keys("Control+s")
    planner.sees("Version 1, saved")
    saved = desk.get("/v1/scenarios").json()["scenarios"][0]["id"]
    second = visit(f"{desk.address}?scenario={saved}")
    second.type(0, "quantity", "222")
    planner.type(0, "quantity", "111")
    planner.keys("Control+s")
    planner.sees("Version 2, saved")

    second.keys("Control+s")
    second.sees("Someone else saved first")
    second.button("Save mine as version 3").click()
    second.sees("Version 3, saved")
    versions = [desk.get(f"/v1/scenarios/{saved}/versions/{number}").json() for number in (2, 3)]
    assert [one["scenario"]["cargoes"][0]["quantity"] for one in versions] == [111, 222]
    second.button("Solve").click()
    second.sees("Version 3, plan not saved")


def test_the_loop_by_keyboard_alone(planner):
    page = planner.page

    def reach(target):
        expect(target).to_be_visible()
        for _ in range(80):
            if target.evaluate("(element) => element === document.activeElement"):
                return
            planner.keys("Tab")
        raise AssertionError(f"Tab never reaches {target}.")

    reach(page.get_by_role("button", name="desk-fleet").last)
    planner.keys("Enter")
    page.get_by_role("grid").wait_for()
    planner.keys("Control+Enter")
    planner.sees_proved(laycan.solve(DESK))

    cargo, ship, pinned = a_costly_pin(DESK)
    reach(page.get_by_role("grid"))
    planner.keys("ArrowUp", *["ArrowDown"] * [one["id"] for one in DESK["cargoes"]].index(cargo), "F6")
    reach(page.get_by_label("Ship to pin it to"))
    page.keyboard.type(ship)
    planner.keys("Tab", "Enter")
    planner.sees_proved(laycan.solve(pinned))

    reach(page.get_by_role("tab", name="Map"))
    planner.keys("ArrowRight", "ArrowRight")
    reach(page.get_by_label("Suez"))
    planner.keys("Control+z", "Space")
    planner.sees_proved(laycan.solve(DESK | {"avoid": ["suez"]}))

    reach(page.locator(".ship .name").first)
    width = page.locator(".ships").bounding_box()["width"]
    planner.keys("ArrowRight", "+")
    expect(page.locator(".carriage.marked")).to_be_focused()
    assert page.locator(".ships").bounding_box()["width"] > 1.3 * width
    planner.keys("Control+s")
    planner.sees("Saved as version 1, with its plan.")
