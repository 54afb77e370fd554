# Figures of Pinto et al., "Economic assessment of a multi-energy aggregator" (2023).
# `published` is printed there, and `inferred` was fitted to its tables. An expected figure is [value, tolerance].

published:
  sites:
    zaragoza:
      demand_kwh: {electricity: 206804, heating: 335412, cooling: 26132}
      service_price_eur_kwh: {electricity: 0.243, heating: 0.0802, cooling: 0.0608}
      purchase_electricity_eur_kwh: 0.1582
      purchase_gas_eur_kwh: 0.045
      contracted_power_eur_kw: 30
      vat: 0.21
      gas_kgco2_kwh: 0.203
    marseille:
      demand_kwh: {electricity: 206755, heating: 234300, cooling: 11014}
      service_price_eur_kwh: {electricity: 0.1774, heating: 0.1558, cooling: 0.0443}
      purchase_electricity_eur_kwh: 0.1477
      purchase_gas_eur_kwh: 0.0622
      contracted_power_eur_kw: 10
      vat: 0.2
      gas_kgco2_kwh: 0.227
  investment_eur:  # Table 8, with VAT. PK is the yearly power charge. Inv of B_zaragoza is misprinted as 16584.
    A_zaragoza: {PK: 1463, CM: 51502, PV: 48497, Inv: 16854, HP: 80271, GB: 11907, TSC: 4265, TSH: 6846}
    A_marseille: {PK: 672, CM: 10527, PV: 34550, Inv: 12007, HP: 50151, GB: 13906, TSC: 0, TSH: 2661}
    B_zaragoza: {PK: 1463, CM: 51502, PV: 48497, Inv: 16854, HP: 80271, GB: 11907, TSC: 4265, TSH: 6846}
    B_marseille: {PK: 672, CM: 10527, PV: 34550, Inv: 12007, HP: 50151, GB: 13906, TSC: 0, TSH: 2661}
    C_zaragoza: {PK: 1491, CM: 47806, PV: 82476, Inv: 28663, HP: 80271, GB: 12689, TSC: 4265, TSH: 6695}
    C_marseille: {PK: 677, CM: 9514, PV: 71467, Inv: 24837, HP: 50151, GB: 14231, TSC: 0, TSH: 2270}
  energy_mwh:  # Table 9
    A_zaragoza: {purchased: 94, sold: 0, gas: 418}
    A_marseille: {purchased: 193, sold: 0, gas: 143}
    B_zaragoza: {purchased: 94, sold: 0, gas: 418}
    B_marseille: {purchased: 193, sold: 0, gas: 143}
    C_zaragoza: {purchased: 83, sold: 16, gas: 396}
    C_marseille: {purchased: 178, sold: 21, gas: 132}
  crisis_capacity:  # Table 13
    zaragoza: {PK: 36.8, CM: 31, PV: 67, Inv: 81, ST: 0, HP: 104, GB: 65, AbCh: 3, TSH: 48, TSC: 18}
    marseille: {PK: 63.3, CM: 8, PV: 57, Inv: 68, ST: 21, HP: 70, GB: 58, AbCh: 0, TSH: 58, TSC: 0}
  crisis_co2_kg:  # Table 14
    zaragoza: {grid: 13289, gas: 78031, equipment: 6373, total: 97693}
    marseille: {grid: 5943, gas: 31805, equipment: 5135, total: 42883}

inferred:
  technologies:  # AbCh, ST and the split of embodied CO2 are trial values, which the tables barely constrain
    CM: {investment: 1955, lifetime: 10, embodied_co2: 65}
    PV: {investment: 1381.15, lifetime: 20, embodied_co2: 1032.05}
    Inv: {investment: 400, lifetime: 15, embodied_co2: 191}
    HP: {investment: 600, lifetime: 20, embodied_co2: 160}
    GB: {investment: 120, lifetime: 20, embodied_co2: 10}
    TSC: {investment: 282.7, lifetime: 15, embodied_co2: 62}
    TSH: {investment: 233.2, lifetime: 15, embodied_co2: 31}
    AbCh: {investment: 1200, lifetime: 20, embodied_co2: 165}
    ST: {investment: 640, lifetime: 20, embodied_co2: 95}
  grid_kgco2_kwh: {zaragoza: 0.2094, marseille: 0.0386}  # the mean of case A

expected:
  table10_keur:  # bills of a year, and their present value
    ref_zaragoza:
      electricity: [56.1, 0.1]
      heating: [32.4, 0.1]
      cooling: [1.8, 0.1]
      total: [90.3, 0.1]
      npv: [1819, 0.5]
    ref_marseille:
      electricity: [42.6, 0.1]
      heating: [42.0, 0.1]
      cooling: [0.6, 0.1]
      total: [85.2, 0.1]
      npv: [1717, 0.5]
    A_zaragoza:
      electricity: [47.8, 0.1]
      heating: [25.6, 0.1]
      cooling: [1.5, 0.1]
      total: [74.8, 0.1]
      npv: [1068.3, 0.5]
    A_marseille:
      electricity: [34.9, 0.1]
      heating: [34.7, 0.1]
      cooling: [0.5, 0.1]
      total: [70.0, 0.1]
      npv: [999.5, 0.5]
    B_zaragoza:
      electricity: [35.2, 0.1]
      heating: [18.8, 0.1]
      cooling: [1.1, 0.1]
      total: [55.1, 0.1]
      npv: [1111.4, 0.5]
    B_marseille:
      electricity: [25.7, 0.1]
      heating: [25.6, 0.1]
      cooling: [0.3, 0.1]
      total: [51.6, 0.1]
      npv: [1039.8, 0.5]
    C_zaragoza:
      electricity: [35.2, 0.1]
      heating: [18.8, 0.1]
      cooling: [1.1, 0.1]
      total: [55.1, 0.1]
      npv: [1111.4, 0.5]
    C_marseille:
      electricity: [25.7, 0.1]
      heating: [25.6, 0.1]
      cooling: [0.3, 0.1]
      total: [51.6, 0.1]
      npv: [1039.8, 0.5]
  table11_keur:  # present values
    A_zaragoza:
      CAPEX: [220.1, 0.06]
      R: [1068.3, 0.6]
      OPEX: [760, 3.5]
      IT: [73.6, 1.0]
      DCF: [234.7, 2.5]
      NPV: [14.7, 2.5]
    A_marseille:
      CAPEX: [123.8, 0.06]
      R: [999.2, 0.6]
      OPEX: [784, 0.7]
      IT: [52.1, 0.2]
      DCF: [163.2, 0.6]
      NPV: [39.4, 0.6]
    B_zaragoza:
      CAPEX: [220.1, 0.06]
      R: [1110.9, 0.6]
      OPEX: [760, 3.5]
      IT: [84.2, 1.0]
      DCF: [266.7, 2.5]
      NPV: [46.6, 2.5]
    B_marseille:
      CAPEX: [123.8, 0.06]
      R: [1039.5, 0.6]
      OPEX: [784.4, 0.7]
      IT: [62.1, 0.2]
      DCF: [193.3, 0.6]
      NPV: [69.5, 0.6]
    C_zaragoza:
      CAPEX: [262.9, 0.06]
      R: [1127.2, 0.6]
      OPEX: [708.7, 3.5]
      IT: [100.6, 1.0]
      DCF: [317.9, 2.5]
      NPV: [55.0, 2.5]
    C_marseille:
      CAPEX: [172.5, 0.06]
      R: [1060.3, 0.6]
      OPEX: [732.3, 0.7]
      IT: [79.6, 0.2]
      DCF: [248.3, 0.6]
      NPV: [75.9, 0.6]
  table12_kg_year:  # the grid cannot be checked without the hourly series
    A_zaragoza: {gas: [84919, 115], equipment: [3382, 1]}
    A_marseille: {gas: [32566, 115], equipment: [2218, 1]}
    B_zaragoza: {gas: [84916, 115], equipment: [3382, 1]}
    B_marseille: {gas: [32566, 115], equipment: [2218, 1]}
    C_zaragoza: {gas: [80419, 115], equipment: [4888, 1]}
    C_marseille: {gas: [29903, 115], equipment: [3872, 1]}
    ref_zaragoza: {gas: [70950, 30]}
    ref_marseille: {gas: [55400, 30]}
  payback_years:
    A_zaragoza: [16, 0.75]
    A_marseille: [7, 0.75]
    B_zaragoza: [17, 0.75]
    B_marseille: [13, 0.75]
    C_zaragoza: [17, 0.75]
    C_marseille: [14, 0.75]
  savings_percent:
    A_zaragoza: [41, 0.5]
    A_marseille: [42, 0.5]
    B_zaragoza: [39, 0.5]
    B_marseille: [39, 0.5]
  crisis_break_even_percent:
    zaragoza: [4, 2]
    marseille: [9.5, 2]
  crisis_equipment_kg_year:
    zaragoza: [6373, 50]
    marseille: [5135, 50]

# Not in the paper: its ledger worked out apart from trigen, from Tables 1, 4, 8 and 9. Thousands of EUR, and years.
recomputed:
  once:
    A_zaragoza: {R: 1068.154, OPEX: 761.994, MCR: 53.511, IT: 73.028, NPV: 12.99, payback: 16.01}
    A_marseille: {R: 999.35, OPEX: 783.849, MCR: 16.321, IT: 52.135, NPV: 39.564, payback: 7.09}
    B_zaragoza: {R: 1111.185, OPEX: 761.994, MCR: 53.511, IT: 83.786, NPV: 45.263, payback: 17.02}
    B_marseille: {R: 1039.61, OPEX: 783.849, MCR: 16.321, IT: 62.2, NPV: 69.759, payback: 12.55}
    C_zaragoza: {R: 1127.313, OPEX: 711.897, MCR: 57.889, IT: 99.806, NPV: 52.746, payback: 17.05}
    C_marseille: {R: 1060.778, OPEX: 732.253, MCR: 23.08, IT: 79.744, NPV: 76.312, payback: 13.32}
  straight_line:
    A_zaragoza: {R: 1068.154, OPEX: 761.994, MCR: 53.511, IT: 37.247, NPV: 48.771, payback: 11.61}
    A_marseille: {R: 999.35, OPEX: 783.849, MCR: 16.321, IT: 31.778, NPV: 59.921, payback: 6.51}
    B_zaragoza: {R: 1111.185, OPEX: 761.994, MCR: 53.511, IT: 48.005, NPV: 81.044, payback: 15.14}
    B_marseille: {R: 1039.61, OPEX: 783.849, MCR: 16.321, IT: 41.843, NPV: 90.116, payback: 11.32}
    C_zaragoza: {R: 1127.313, OPEX: 711.897, MCR: 57.889, IT: 56.935, NPV: 95.616, payback: 15.13}
    C_marseille: {R: 1060.778, OPEX: 732.253, MCR: 23.08, IT: 51.347, NPV: 104.708, payback: 11.93}
