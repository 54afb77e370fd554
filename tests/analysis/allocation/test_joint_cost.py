"""Joint producers, solved by hand. The CHP burns 4.00 of gas at full load."""

import pytest

import trigen
from tests.analysis.allocation.cases import accounts, allocated, chp, near, pv, says, unit_costs
from tests.plants import boiler, site, store
from trigen.analysis.allocation import METHODS, compare_costs, costs
from trigen.errors import InputError

TARIFFS = {"electricity": {"buy": 0.2, "sell": 0.15}, "gas": 0.04}
NO_EXPORTS = {"electricity": 0.2, "gas": 0.04}
PRICES = {"prices": {"electricity": 0.2, "heat": 0.04}}
HEAT_EXERGY = {"ambient_c": 26.85, "temperatures_c": {"heat": 126.85}}  # 1 - 300 / 400


def both(found):
    return unit_costs(found, "electricity") + unit_costs(found, "heat")


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("discount", [0.2 * 0.4, 0.04 * 0.4]),
        ("market", [0.2 * 0.4, 0.04 * 0.4]),
        ("energy", [4 / 90, 4 / 90]),
        ("exergy", [4 / 52.5, 1 / 52.5]),
    ],
)
def test_each_method_splits_by_its_own_weights(method, expected):
    plant = site({"electricity": 40, "heat": 50}, NO_EXPORTS, {"chp": chp()}, reference=PRICES, exergy=HEAT_EXERGY)
    assert both(allocated(plant | {"time": {"steps": 1}}, method)) == near(expected)


def test_internal_takes_the_reference_price_where_there_is_no_marginal_cost():
    """No more heat can be had, and a step of weight 0 has no marginal costs at all."""
    time = {"steps": 1, "periods": [{"weight": 1}, {"weight": 0}]}
    plant = site({"electricity": 40, "heat": 50}, NO_EXPORTS, {"chp": chp()}, reference=PRICES, time=time)
    assert both(allocated(plant, "internal")) == near([0.08, 0.08, 0.016, 0.016])


def test_internal_compares_kg_with_kg_when_the_objective_is_co2():
    """Electricity's marginal is 0.5 kg. No more heat can be had, and the reference's emits 0.2 / 0.8."""
    tariffs = {"electricity": {"buy": 0.2, "co2": 0.5}, "gas": {"buy": 0.04, "co2": 0.2}}
    keys = {"objective": "co2", "reference": {"boiler_efficiency": 0.8}}
    plant = site({"electricity": [40], "heat": 50}, tariffs, {"chp": chp()}, **keys)
    assert both(allocated(plant, "internal")) == near([4 * 0.5 / 32.5, 4 * 0.25 / 32.5])


def test_internal_levelises_the_reference_price_when_the_objective_is_npv():
    """Both prices grow alike, so the split is that of today: 40 x 0.2 to 50 x 0.04."""
    keys = {"objective": "npv", "finance": {"escalation": 0.05}, "reference": PRICES}
    plant = site({"electricity": [40], "heat": 50}, NO_EXPORTS, {"chp": chp()}, **keys)
    assert both(allocated(plant, "internal")) == near([0.08, 0.016])


def test_exports_draw_on_pv_and_chp_alike_and_only_the_chp_is_credited():
    """Half of each is sold. The CHP nets 4 - 3 on products worth 4 + 2; the PV's 3 are trading."""
    plant = site({"electricity": [40], "heat": [50]}, TARIFFS, {"chp": chp(), "pv": pv(40)}, reference=PRICES)
    found = allocated(plant)
    assert both(found) == near([0.2 / 6 / 2, 0.04 / 6])
    assert accounts(found) == near([1, -3, 0])
    assert found.producers.discount.tolist() == near([5 / 6])


def test_sales_are_credited_to_the_output_that_is_sold():
    found = allocated(site({"electricity": [20], "heat": [50]}, TARIFFS, {"chp": chp()}), "energy")
    assert both(found) == near([(4 * 40 / 90 - 3) / 20, 4 / 90])
    assert says(found, "electricity is negative in step 1")


@pytest.mark.parametrize("method", METHODS)
def test_all_electricity_exported(method):
    found = allocated(site({"heat": [50]}, TARIFFS, {"chp": chp()}), method)
    assert unit_costs(found, "heat") == near([(4 - 6) / 50])
    assert says(found, "the credit for the electricity sold")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cooler_price", [None, 0.01])
def test_all_heat_dumped(method, cooler_price):
    equipment = {"chp": chp()}
    if cooler_price:
        equipment = {"chp": chp(heat_dump=False), "cooler": {"type": "dump", "carrier": "heat", "price": cooler_price}}
    found = allocated(site({"electricity": [40]}, NO_EXPORTS, equipment), method)
    assert unit_costs(found, "electricity") == near([(4 + 50 * (cooler_price or 0)) / 40])


def test_dumping_makes_the_remaining_heat_dearer():
    equipment = {"chp": chp(heat_dump=False), "cooler": {"type": "dump", "carrier": "heat", "price": 0.01}}
    found = allocated(site({"electricity": [40], "heat": [10]}, NO_EXPORTS, equipment), "energy")
    assert both(found) == near([4 / 50, 4 / 50 + 0.4 / 10])


@pytest.mark.parametrize("method", METHODS)
def test_a_chp_with_no_use_on_site_trades(method):
    equipment = {"chp": chp(heat_dump=False), "cooler": {"type": "dump", "carrier": "heat", "price": 0.01}}
    found = allocated(site({"heat": [0]}, TARIFFS, equipment), method)
    assert accounts(found) == near([0, 4 + 0.5 - 6, 0])
    assert says(found, "no demand") and says(found, "Trading")
    assert found.products.empty and found.unit_costs.unit_cost.isna().all()


@pytest.mark.parametrize("method", METHODS)
def test_no_chp(method):
    found = allocated(site({"electricity": [10], "heat": [40]}, TARIFFS, {"boiler": boiler(efficiency=0.8)}), method)
    assert both(found) == near([0.2, 0.05])
    assert found.producers.empty


def test_a_negative_purchase_price_is_passed_on():
    found = allocated(site({"electricity": [10, 10]}, {"electricity": [-0.05, 0.1]}))
    assert unit_costs(found, "electricity") == near([-0.05, 0.1])
    assert says(found, "electricity was bought at a negative price")


@pytest.mark.parametrize("method", ["discount", "market"])
def test_reference_prices_that_are_not_above_zero(method):
    """In step 1 the raw values would cancel, and the discount would be infinite."""
    prices = {"electricity": [-0.05, 0, -1], "heat": [0.04, 0, -1]}
    plant = site({"electricity": 40, "heat": 50}, NO_EXPORTS, {"chp": chp()}, reference={"prices": prices})
    found = allocated(plant, method)
    assert both(found) == near([0, 4 / 90, 4 / 90, 4 / 50, 4 / 90, 4 / 90])
    assert says(found, "not above 0")


def test_two_chp_units_keep_their_own_discounts():
    equipment = {"gas_chp": chp(), "oil_chp": chp(fuel="oil")}
    plant = site({"electricity": [80], "heat": [100]}, NO_EXPORTS | {"oil": 0.06}, equipment, reference=PRICES)
    assert allocated(plant).producers.discount.tolist() == near([0.6, 0.4])


def test_market_has_one_discount_for_a_period_that_a_store_links():
    plant = site({"electricity": [10, 30]}, {"electricity": [0.1, 0.3]}, {"battery": store("electricity", capacity=10)})
    found = allocated(plant, "market")
    assert unit_costs(found, "electricity") == near([0.1 * 0.8, 0.3 * 0.8])
    assert found.mean_discount == near(0.2)


def electrolysis(**top_level):
    cell = {"type": "converter", "inputs": {"electricity": 2}, "outputs": {"hydrogen": 1, "heat": 0.5}}
    equipment = {"cell": cell, "chp": chp()}
    return site({"hydrogen": [20], "heat": [60]}, NO_EXPORTS, equipment, **top_level)


def test_a_users_converter_is_a_joint_producer_also_behind_another():
    """Hydrogen is worth 5.6 and all heat 2.4, so everything costs half its reference price."""
    found = allocated(electrolysis(reference={"prices": {"hydrogen": 0.28, "heat": 0.04}}))
    assert unit_costs(found, "hydrogen") + unit_costs(found, "heat") == near([0.14, 0.02])
    cell_cost = 4 * 40 / 90
    assert unit_costs(allocated(electrolysis(), "energy"), "hydrogen") == near([cell_cost / 30])


def test_a_producer_that_exports_still_pays_its_supplier_in_full():
    """The gasifier's 7.50 make 150 kWh of gas at 0.04 and 37.5 of heat. The CHP takes 100 and earns 6."""
    gasifier = {"type": "converter", "inputs": {"wood": 1}, "outputs": {"gas": 1, "heat": 0.25}}
    tariffs = {"wood": 0.05, "electricity": TARIFFS["electricity"]}
    found = allocated(site({"gas": [50], "heat": [87.5]}, tariffs, {"gasifier": gasifier, "chp": chp()}), "energy")
    assert unit_costs(found, "gas") + unit_costs(found, "heat") == near([0.04, (1.5 + 4 - 6) / 87.5])


@pytest.mark.parametrize("method", ["discount", "energy"])
def test_a_producer_that_only_exports_hands_its_sales_to_its_supplier(method):
    """The gasifier spends 5.00 for 25 kWh of heat. Its gas earns 6.00 in the CHP, which dumps its own heat."""
    gasifier = {"type": "converter", "inputs": {"wood": 1}, "outputs": {"gas": 1, "steam": 0.25}}
    tariffs = {"wood": 0.05, "electricity": TARIFFS["electricity"]}
    plant = site({"steam": [25]}, tariffs, {"gasifier": gasifier, "chp": chp()}, reference={"prices": {"steam": 1}})
    assert accounts(allocated(plant, method)) == near([5 - 6, 0, 0])


def test_a_missing_reference_price_is_refused_with_its_cure():
    result = trigen.optimize(electrolysis())
    with pytest.raises(InputError, match=r"reference\.prices\.hydrogen"):
        costs(result)
    compared = compare_costs(result)
    assert (list(compared.refused), list(compared.methods)) == (
        ["discount", "market"],
        ["internal", "energy", "exergy"],
    )


@pytest.mark.parametrize("options", [{"method": "exergy"}, {"per": "exergy"}])
def test_heat_below_the_ambient_is_refused_only_where_exergy_is_asked_for(options):
    plant = site({"electricity": [40], "heat": [50]}, TARIFFS, {"chp": chp()}, exergy={"temperatures_c": {"heat": 5}})
    result = trigen.optimize(plant)
    assert accounts(costs(result)) == near([4, 0, 0])
    with pytest.raises(InputError, match=r"exergy\.temperatures_c\.heat"):
        costs(result, **options)


@pytest.mark.parametrize("options", [{"method": "discont"}, {"quantity": "CO3"}, {"per": "exergi"}])
def test_an_unknown_choice_is_refused(options):
    with pytest.raises(InputError, match="Did you mean"):
        costs(trigen.optimize(site({"electricity": [1]}, {"electricity": 1})), **options)
