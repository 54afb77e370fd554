# Catrini, Testasecca, Buscemi and Piacentino (2022), Sustainability 14, 4004, doi:10.3390/su14074004.
# `published` is printed in the paper. Its role is validation if no input was fitted to it, calibration if one was,
# and partial if some of each. All else was computed from the same equations by a separate program.
# Units: kW, kg/s, C, m; c in cent per kWh of exergy unless the key says eur.
published:
  crf: {value: 0.0806, abs_tol: 5.0e-05, role: validation}
  base.building_flow_kg_s:
    value: [16.7, 7.53, 12.07, 5.04, 29.93]
    abs_tol: 0.02
    role: partial
  base.branch_flow_kg_s:
    value: [86.02, 69.32, 61.79, 49.71, 44.66, 14.73]
    abs_tol: 0.02
    role: partial
  base.branch_loss_kW:
    value: [10.81, 13.49, 9.89, 14.37, 17.95, 10.74]
    abs_tol: 0.02
    role: partial
  base.supply_loss_kW: {value: 78, abs_tol: 1, role: calibration}
  base.supply_temperature_drop_K: {value: 0.5, abs_tol: 0.06, role: validation}
  base.plant_flow_kg_s: {value: 71.68, rel_tol: 0.007, role: partial}
  base.supply_dp_bar: {value: 4.3, abs_tol: 0.05, role: calibration}
  weekend.supply_dp_bar: {value: 2.01, rel_tol: 0.03, role: validation}
  scenario1.dp_per_m_Pa.DN150_180_210:
    value: [517.9, 203.4, 92.8]
    rel_tol: 0.03
    role: validation
  scenario2.supply_dp_bar: {value: 1.4, rel_tol: 0.07, role: partial}
  base.substation.k:
    value: [1.696, 1.696, 1.695, 1.694, 1.693]
    abs_tol: 0.001
    role: partial
  base.chp.k: {value: 2.623, abs_tol: 0.001, role: calibration}
  base.chp.kP: {value: 2.667, abs_tol: 0.002, role: calibration}
  base.pump.k: {value: 1.333, abs_tol: 0.001, role: calibration}
  base.pump.kP: {value: 15.016, rel_tol: 0.025, role: partial}
  base.substation.kP:
    value: [4.523, 4.523, 4.521, 4.519, 4.516]
    rel_tol: 0.001
    role: partial
  base.chp.c: {value: 13.86, rel_tol: 0.001, role: calibration}
  base.pumps.c:
    value: [80.8, 86.32]
    rel_tol: 0.025
    role: partial
  base.substation.c:
    value: [29.4, 29.4, 29.39, 29.38, 29.37]
    rel_tol: 0.001
    role: partial
  base.fz_pct.chp_ps_pr:
    value: [46.61, 0.62, 6.97]
    abs_tol: 0.15
    role: calibration
  base.substation.fz_pct:
    value: [20.06, 20.06, 20.06, 20.07, 20.08]
    abs_tol: 0.02
    role: calibration
  scenario1.substation.k:
    value: [1.244, 1.244, 1.243, 1.243, 1.242]
    abs_tol: 0.0012
    role: partial
  scenario1.chp.k_from_base_efficiencies: {value: 2.821, rel_tol: 0.002, role: validation}
  scenario1.chp.kP: {value: 2.867, abs_tol: 0.002, role: calibration}
  scenario1.hp.k: {value: 2.02, abs_tol: 0.001, role: calibration}
  scenario1.hp.kP: {value: 2.237, rel_tol: 0.002, role: partial}
  scenario1.pump.kP: {value: 23.568, rel_tol: 0.01, role: validation}
  scenario1.substation.kP:
    value: [3.332, 3.332, 3.33, 3.33, 3.327]
    rel_tol: 0.001
    role: validation
  scenario1.c.chp_hp:
    value: [12.02, 33.776]
    rel_tol: 0.001
    role: partial
  scenario1.pump.c: {value: 110.812, rel_tol: 0.01, role: partial}
  scenario1.substation.c:
    value: [28.972, 28.973, 28.956, 28.958, 28.933]
    rel_tol: 0.001
    role: validation
  scenario1.fz_pct.chp_hp_pump:
    value: [34.09, 96.93, 0.83]
    abs_tol: 0.05
    role: calibration
  scenario1.substation.fz_pct:
    value: [20.36, 20.36, 20.37, 20.37, 20.38]
    abs_tol: 0.02
    role: validation
  scenario1.c_change_pct: {value: -1.5, abs_tol: 0.1, role: partial}
  table7.kP_substation1:
    value: [3.478, 3.332, 3.272]
    rel_tol: 0.01
    role: validation
  table7.c_substation3:
    value: [27.61, 28.95, 31.01]
    rel_tol: 0.006
    role: partial
  table7.fz_pct:
    value: [14.2, 20.37, 26.4]
    abs_tol: 0.1
    role: calibration
derived:
  base.R_th_kW: {value: 16.14642, rel_tol: 0.0001}
  base.plant_heat_kW: {value: 5996.232, rel_tol: 0.0001}
  base.plant_dE_kW: {value: 1118.789, rel_tol: 0.0001}
  base.supply_temperature_drop_K: {value: 0.4538954, rel_tol: 0.0001}
  base.supply_pump_dE_kW: {value: 38.13358, rel_tol: 0.01}
  base.E_th_kW:
    value: [260.2744, 117.0527, 187.2776, 78.04571, 459.9927]
    rel_tol: 0.0001
  base.E_Q_kW:
    value: [153.4731, 69.04089, 110.4874, 46.0639, 271.6561]
    rel_tol: 0.0001
  base.S1.cent_per_kWh_heat: {value: 3.23391, rel_tol: 0.001}
  base.S1.cumulative_capital_share: {value: 0.5798885, rel_tol: 0.001}
  base.rule_users.S1.kP_c:
    value: [4.735781, 30.5534]
    rel_tol: 0.001
  base.with_return_ring.return_loss_kW: {value: 55.67935, rel_tol: 0.0001}
  base.with_return_ring.return_dp_bar: {value: 3.469963, rel_tol: 0.01}
  base.with_return_ring.R_th_kW: {value: 25.18978, rel_tol: 0.0001}
  base.with_return_ring.S1.kP_c:
    value: [4.565171, 29.71633]
    rel_tol: 0.001
tables:
  base:
    fp_table_kW:
      ENV: {CHP: 11032.0}
      NET: {ENV: 57.4578}
      CHP: {S1: 260.2744, S2: 117.0527, S3: 187.2776, S4: 78.04571, S5: 459.9927, NET: 16.14642, ENV: 3031.918, PS: 50.84477,
        PR: 4.237065}
      PS: {NET: 38.13358}
      PR: {NET: 3.177798}
      S1: {ENV: 153.4731}
      S2: {ENV: 69.04089}
      S3: {ENV: 110.4874}
      S4: {ENV: 46.0639}
      S5: {ENV: 271.6561}
    residue_shares:
      NET: {CHP: 0.2810135, PS: 0.6636798, PR: 0.05530665}
    price_eur_per_kWh: {CHP: 0.02731}
    Z_eur_per_h: {NET: 0.0, CHP: 271.694, PS: 0.1910492, PR: 0.1912081, S1: 9.051843, S2: 4.072032, S3: 6.516547, S4: 2.716849,
      S5: 16.02228}
    expected:
      rel_tol: 0.0001
      kP: {NET: 11.77066, CHP: 2.66824, PS: 15.32832, PR: 15.32832, S1: 4.525057, S2: 4.523764, S3: 4.522701, S4: 4.520778,
        S5: 4.518105}
      c_eur_per_kWh: {NET: 0.6354247, CHP: 0.138675, PS: 0.8253347, PR: 0.8804949, S1: 0.2941583, S2: 0.2940911, S3: 0.2940359,
        S4: 0.293936, S5: 0.293797}
  scenario1:
    fp_table_kW:
      ENV: {CHP: 7677.0, HP: 495.9}
      NET: {ENV: 49.75986}
      CHP: {S1: 133.7173, S2: 60.13454, S3: 96.20929, S4: 40.09221, S5: 236.2836, NET: 6.339667, ENV: 2094.729, PS: 50.09624,
        PR: 4.174687}
      HP: {S1: 57.30741, S2: 25.77194, S3: 41.23255, S4: 17.18238, S5: 101.2644, NET: 2.717}
      PS: {NET: 37.57218}
      PR: {NET: 3.131015}
      S1: {ENV: 153.4731}
      S2: {ENV: 69.04089}
      S3: {ENV: 110.4874}
      S4: {ENV: 46.0639}
      S5: {ENV: 271.6561}
    residue_shares:
      NET: {CHP: 0.1274052, HP: 0.05460224, PS: 0.75507, PR: 0.0629225}
    price_eur_per_kWh: {CHP: 0.02731}
    Z_eur_per_h: {NET: 0.0, CHP: 111.5384, HP: 80.36874, PS: 0.3456641, PR: 0.0, S1: 9.051843, S2: 4.072032, S3: 6.516547,
      S4: 2.716849, S5: 16.02228}
    expected:
      rel_tol: 0.0001
      kP: {NET: 19.85794, CHP: 2.866838, HP: 2.239953, PS: 23.68039, PR: 23.68039, S1: 3.334211, S2: 3.333154, S3: 3.332284,
        S4: 3.330712, S5: 3.328526}
      c_eur_per_kWh: {NET: 0.9440047, CHP: 0.120209, HP: 0.3378485, PS: 1.113483, PR: 1.104283, S1: 0.289869, S2: 0.2897957,
        S3: 0.2897355, S4: 0.2896267, S5: 0.2894752}
  prosumers_ours_not_the_papers:
    fp_table_kW:
      ENV: {CHP: 4466.315, PRO2: 188.9401, PRO4: 136.0494}
      NET: {ENV: 16.62951}
      CHP: {S1: 118.1936, S5: 208.765, NET: 5.778485, ENV: 1239.586, PS: 6.855863, PR: 3.26725}
      PRO2: {S1: 39.8657, S5: 70.4147, NET: 1.949035}
      PRO4: {S1: 26.7878, S5: 47.31524, NET: 1.309656}
      PS: {NET: 5.141897}
      PR: {NET: 2.450437}
      S1: {ENV: 148.5478}
      S5: {ENV: 262.949}
    residue_shares:
      NET: {CHP: 0.6394127, PRO2: 0.2156686, PRO4: 0.1449187}
    price_eur_per_kWh: {CHP: 0.02731, PRO2: 0.04, PRO4: 0.04}
    Z_eur_per_h: {NET: 0.0, CHP: 102.226, PRO2: 0.0, PRO4: 0.0, PS: 0.0257609, PR: 0.1474428, S1: 8.761349, S5: 15.50873}
    expected:
      rel_tol: 0.0001
      kP: {NET: 3.077304, CHP: 2.84309, PRO2: 1.781856, PRO4: 1.902405, PS: 3.790786, PR: 3.790787, S1: 3.083393, S5: 3.076715}
      c_eur_per_kWh: {NET: 0.1615188, CHP: 0.1427654, PRO2: 0.07250224, PRO4: 0.07732418, PS: 0.1953638, PR: 0.2505239,
        S1: 0.2059741, S5: 0.2056558}
trees:
  tree:
    input:
      parent: [0, 1, 2, 0, 4]
      length_m: [300, 375, 275, 300, 500]
      D_m: 0.18
      q_kW: [1396, 628, 1005, 2471, 419]
      Ts_C: 85
      Tr_C: 65
      T0_K: 283.15
      soil_C: 13
      U: 0.5
      roughness_mm: 0.045
      cp: 4.186
      dp_substation_Pa: 50000.0
    expected:
      rel_tol: 0.0001
      rel_tol_pressure: 0.01
      branch_flow: [36.58769, 19.85409, 12.26464, 34.86232, 5.237711]
      node_Ts: [84.92952, 84.76742, 84.57547, 84.92603, 84.11055]
      plant_return_C: 64.84837
      loss_kW: 108.1468
      plant_kW: 6027.147
      dE_by_node: [1122.837, 0.0, 0.0, 0.0, 0.0, 0.0]
      E_th: [260.2096, 116.9402, 186.9202, 460.576, 77.70599]
      R_th: 20.48539
      head_Pa_by_node: [132261.5, 0.0, 0.0, 0.0, 0.0, 0.0]
      pump_dE_by_node: [9.632139, 0.0, 0.0, 0.0, 0.0, 0.0]
  tree_prosumer:
    input:
      parent: [0, 1, 2, 0, 4]
      length_m: [300, 375, 275, 300, 500]
      D_m: 0.18
      q_kW: [1396, 628, -1005, 2471, 419]
      Ts_C: 85
      Tr_C: 65
      T0_K: 283.15
      soil_C: 13
      U: 0.5
      roughness_mm: 0.045
      cp: 4.186
      dp_substation_Pa: 50000.0
    expected:
      rel_tol: 0.0001
      rel_tol_pressure: 0.01
      branch_flow: [12.77919, -4.226494, -11.80349, 34.86232, 5.237711]
      node_Ts: [84.61065, 84.79991, 85.0, 84.92603, 84.11055]
      plant_return_C: 64.8571
      loss_kW: 108.0459
      plant_kW: 4017.046
      dE_by_node: [748.404, 0.0, 0.0, 187.0021, 0.0, 0.0]
      E_th: [259.6987, 116.9637, 0.0, 460.576, 77.70599]
      R_th: 20.4618
      head_Pa_by_node: [102287.7, 0.0, 0.0, 101919.6, 0.0, 0.0]
      pump_dE_by_node: [4.967023, 0.0, 0.0, 1.226182, 0.0, 0.0]
  tree_cooling:
    input:
      parent: [0, 1, 2, 0, 4]
      length_m: [300, 375, 275, 300, 500]
      D_m: 0.18
      q_kW: [700, 300, 500, 1200, 200]
      Ts_C: 6
      Tr_C: 12
      T0_K: 303.15
      soil_C: 20
      U: 0.5
      roughness_mm: 0.045
      cp: 4.186
      dp_substation_Pa: 50000.0
    expected:
      rel_tol: 0.0001
      rel_tol_pressure: 0.01
      branch_flow: [59.98728, 32.07771, 20.07736, 55.9637, 8.113923]
      node_Ts: [6.00836, 6.027884, 6.050725, 6.008961, 6.111565]
      plant_return_C: 12.01439
      loss_kW: 19.21043
      plant_kW: 2919.21
      dE_by_node: [217.3112, 0.0, 0.0, 0.0, 0.0, 0.0]
      E_th: [52.11707, 22.32466, 37.18586, 89.34216, 14.85102]
      R_th: 1.490443
      head_Pa_by_node: [280196.4, 0.0, 0.0, 0.0, 0.0, 0.0]
      pump_dE_by_node: [32.50302, 0.0, 0.0, 0.0, 0.0, 0.0]
  tree_low_load:
    input:
      parent: [0]
      length_m: [500]
      D_m: 0.05
      q_kW: [5]
      Ts_C: 85
      Tr_C: 65
      T0_K: 283.15
      soil_C: 13
      U: 0.5
      roughness_mm: 0.045
      cp: 4.186
      dp_substation_Pa: 50000.0
    expected:
      rel_tol: 0.0001
      rel_tol_pressure: 0.01
      branch_flow: [0.2510658]
      node_Ts: [69.75755]
      plant_return_C: 53.99156
      loss_kW: 27.58867
      plant_kW: 32.58867
      dE_by_node: [5.640177, 0.0]
      E_th: [0.8424276]
      R_th: 4.79775
      head_Pa_by_node: [54813.06, 0.0]
      pump_dE_by_node: [0.0140268, 0.0]
three_hours:
  columns: [chp_fuel, chp_el, chp_heat, boiler_fuel, boiler_heat, grid_import, pump_el, pump_dE, dump, charge, discharge,
    stock_end, E_th, E_Q]
  rows_kW_exergy:
  - [2080, 700, 168, 0, 0, 0, 8, 6, 15, 75, 0, 73, 74, 44]
  - [2080, 700, 168, 0, 0, 0, 12, 9, 0, 0, 20, 51, 184, 108]
  - [0, 0, 0, 460, 75, 500, 10, 7.5, 0, 0, 50, 0, 121, 71]
  cyclic_store: true
  price_eur_per_kWh: {CHP: 0.03, BOIL: 0.035, grid: 0.15}
  capital_eur_for_the_3_hours: {CHP: 60, BOIL: 3, STO: 2, PUMP: 0.3, SUB: 9}
  rule: direct
  expected:
    rel_tol: 1.0e-05
    substation_kP: [4.15955, 4.220911, 8.496363]
    substation_cost_eur: [9.913145, 25.20743, 30.91818]
    electricity_c: [0.1099643, 0.1083807, 0.15]
    store_c: [0.112977, 0.1161595, 0.1184827]
